// Next.js reads this at every start, so in TypeScript it would need a compiler in the installed package.
/** @type {import('next').NextConfig} */
const config = {
  poweredByHeader: false,
  skipTrailingSlashRedirect: true,
  // `npm test` runs tsc over all the source.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
};

export default config;
