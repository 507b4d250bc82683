import type { NextConfig } from 'next';

const config: NextConfig = {
  poweredByHeader: false,
  skipTrailingSlashRedirect: true,
  // `npm test` runs tsc over all the source.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
};

export default config;
