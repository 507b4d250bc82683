import { z } from 'zod';
import { choice, idParams, oneOf, pageOf, pageQuery, text, timestamp, uid, uuid } from '../fields';
import { operation } from '../operation';
import { PROFILE_NAMES } from '../profile-names';

const common = { tag: 'Clinics', path: '/api/v1/clinics', permission: 'operate' } as const;

const clinicInput = z.object({ name: text(200), uid, default_profile: choice(PROFILE_NAMES).optional() });

export const clinic = z.object({
  id: uuid,
  uid: z.string(),
  name: z.string(),
  default_profile: oneOf(PROFILE_NAMES),
  created_at: timestamp,
});

export const listClinics = operation({
  ...common,
  method: 'GET',
  summary: 'List clinics',
  query: pageQuery,
  output: pageOf(clinic),
});

export const createClinic = operation({
  ...common,
  method: 'POST',
  summary: 'Create a clinic',
  body: clinicInput,
  status: 201,
  output: clinic,
});

export const updateClinic = operation({
  ...common,
  method: 'PUT',
  path: `${common.path}/{id}`,
  summary: 'Change the given fields of a clinic',
  params: idParams,
  body: clinicInput.partial(),
  output: clinic,
});
