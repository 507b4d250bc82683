import { type AddressPolicy, originProblem } from './address-policy';

export interface DatabaseAddress {
  host: string;
  port: number;
  user: string;
  password: string;
  database: string;
  tls: boolean;
}

/**
 * Reads a producer's database URL. Of its parameters only `sslmode` counts: the driver would take others as leave to
 * open a local socket or read a file.
 */
export function checkDatabaseUrl(text: string, policy: AddressPolicy): DatabaseAddress | { problem: string } {
  const url = /^postgres(ql)?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.username || url.pathname.length < 2 || !/^([\w.-]+|\[[\da-f:.]+\])$/i.test(url.hostname)) {
    return { problem: 'Must be a URL such as postgres://user:password@host/database' };
  }
  const problem = originProblem('https:', url.hostname.toLowerCase(), policy);
  if (problem) return { problem };
  const mode = url.searchParams.get('sslmode')?.toLowerCase();
  if (mode === 'disable' && !policy.allowHttp) {
    return {
      problem:
        'A connection without TLS is not allowed. Remove sslmode=disable, or turn on the setting CAREHOOK_ALLOW_HTTP',
    };
  }
  try {
    return {
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port || 5432),
      user: decodeURIComponent(url.username),
      password: decodeURIComponent(url.password),
      database: decodeURIComponent(url.pathname.slice(1)),
      tls: !policy.allowHttp || /^(require|verify)/.test(mode ?? ''),
    };
  } catch {
    return { problem: 'It holds a bare "%". Write it as %25' };
  }
}
