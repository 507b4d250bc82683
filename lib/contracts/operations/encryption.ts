import { z } from 'zod';
import { oneOf, timestamp } from '../fields';
import { namesOf } from '../names-of';
import { operation } from '../operation';

export const ROTATION_PHASES = {
  switching: 'Changing keys',
  reencrypting: 'Re-encrypting',
  checking: 'Checking',
  finished: 'Finished',
};

const encryption = z.object({
  key_id: z.string().describe('Names the key that encrypts, and gives nothing of it away'),
  source: z.enum(['file', 'environment']),
  can_rotate: z.boolean(),
  old_key_may_go: z.boolean(),
  advice: z.string(),
  rotation: z
    .object({
      old_key_id: z.string(),
      phase: oneOf(namesOf(ROTATION_PHASES)),
      total: z.number().describe('Values to look at in each pass; an estimate for large tables'),
      scanned: z.number().describe('Values looked at in this pass'),
      resealed: z.number(),
      unreadable: z.number(),
      created_at: timestamp,
      finished_at: timestamp.nullable(),
    })
    .nullable(),
});

const common = { tag: 'Security', permission: 'operate', output: encryption } as const;

export const getEncryption = operation({
  ...common,
  method: 'GET',
  path: '/api/v1/security/encryption',
  summary: 'Get the progress of the latest key rotation, and whether the old key may go',
});

export const rotateEncryptionKey = operation({
  ...common,
  method: 'POST',
  path: '/api/v1/security/encryption/rotate',
  summary: 'Change to a new encryption key, and re-encrypt what is stored',
  status: 202,
});
