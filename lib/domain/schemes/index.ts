import type { SchemeName } from '@/lib/contracts/source-schemes';
import type { Verifier } from '@/lib/contracts/verifier';
import { canvas } from './canvas';
import { fhir } from './fhir';
import { hmacScheme } from './hmac';
import { medplum } from './medplum';
import type { Scheme, SchemeMaker } from './scheme';
import { sqs } from './sqs';
import { vendorSchemes } from './vendors';
import { wireSchemes } from './wire';

// An outbox holds events, not requests, so it has nothing to verify or read.
const schemes: Record<Exclude<SchemeName, 'outbox'>, Scheme | SchemeMaker> = {
  ...wireSchemes,
  ...vendorSchemes,
  canvas,
  fhir,
  medplum,
  hmac: hmacScheme,
  sqs,
};

export function schemeOf(source: { scheme: string; verifier?: unknown }): Scheme {
  const scheme = schemes[source.scheme as keyof typeof schemes];
  return typeof scheme === 'function' ? scheme(source.verifier as Verifier) : scheme;
}
