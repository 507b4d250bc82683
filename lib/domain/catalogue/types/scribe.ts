import { z } from 'zod';
import { defineType } from '../define-type';
import { phi, plain, recordId } from '../marks';
import { anyObject, text, time, whole } from '../values';

const SUBJECT = 'metadata.emr_patient_id';
const session = {
  session_id: recordId(text, 'The scribe session'),
  status: plain(text, 'Its status after this event'),
  metadata: plain(
    z.looseObject({
      emr_encounter_id: recordId(text.nullish(), 'The encounter in the EMR'),
      emr_patient_id: phi(text.nullish(), 'The patient in the EMR'),
    }),
    'What the EMR attached to the session',
  ),
};
const created_at = phi(time, 'When the session started');
const audio_duration_ms = plain(whole, 'The length of the recording, in milliseconds');

const SESSION = { session_id: 'ses_example', metadata: { emr_encounter_id: 'enc_311', emr_patient_id: 'pat_1042' } };
const STARTED = { ...SESSION, created_at: '2026-03-01T09:30:00Z' };

export const scribeTypes = {
  'session.started': defineType(
    'A scribe session started',
    SUBJECT,
    { ...session, created_at, expires_at: phi(time, 'When it expires unless ended') },
    { ...STARTED, status: 'created', expires_at: '2026-03-01T10:30:00Z' },
  ),
  'session.ended': defineType(
    'Recording ended, and processing began',
    SUBJECT,
    { ...session, audio_duration_ms },
    { ...SESSION, status: 'processing', audio_duration_ms: 420_000 },
  ),
  'session.completed': defineType(
    "A session's notes are ready",
    SUBJECT,
    {
      ...session,
      created_at,
      completed_at: phi(time, 'When processing ended'),
      model_used: plain(text, 'The model that wrote the notes'),
      language_detected: phi(text, 'The language spoken'),
      audio_duration_ms,
      templates: phi(anyObject, 'The notes, by template name, such as soap and medications'),
      transcript: phi(text, 'What was said'),
      template_errors: phi(
        z.union([anyObject, z.array(z.unknown())]).nullable(),
        'The templates that could not be filled',
      ),
    },
    {
      ...STARTED,
      status: 'completed',
      completed_at: '2026-03-01T09:38:00Z',
      model_used: 'pro',
      language_detected: 'en',
      audio_duration_ms: 420_000,
      templates: { soap: { subjective: 'Headache for three days', plan: 'Rest and fluids' }, medications: [] },
      transcript: 'What brings you in today?',
      template_errors: {},
    },
  ),
  'session.failed': defineType(
    'A session could not be processed',
    SUBJECT,
    {
      ...session,
      created_at,
      audio_duration_ms,
      error: plain(
        z.looseObject({
          code: plain(text, 'The kind of failure'),
          message: phi(text, 'The failure in free text, which may quote the recording'),
        }),
        'What went wrong',
      ),
    },
    {
      ...STARTED,
      status: 'failed',
      audio_duration_ms: 420_000,
      error: { code: 'audio_quality_poor', message: 'The recording is too quiet.' },
    },
  ),
  'session.expired': defineType(
    'A session expired before it was ended',
    SUBJECT,
    { ...session, created_at, expired_at: phi(time, 'When it expired'), message: phi(text, 'Why, in free text') },
    { ...STARTED, status: 'expired', expired_at: '2026-03-01T10:30:00Z', message: 'No audio arrived.' },
  ),
};
