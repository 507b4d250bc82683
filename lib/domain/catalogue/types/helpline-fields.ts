import { z } from 'zod';
import { phi, plain, recordId } from '../marks';
import { numberOrText, text, time, whole } from '../values';

export const case_id = phi(whole, 'The case, which stands for the child');

export const helplineCase = plain(
  z.looseObject({
    id: case_id,
    case_number: phi(text, 'The reference that staff and callers use'),
    title: phi(text.nullish(), 'A summary in one line'),
    description: phi(text.nullish(), 'What was reported'),
    category: phi(text.nullish(), 'The kind of concern'),
    subcategory: phi(text.nullish(), 'The kind of concern, more exactly'),
    priority: plain(text.nullish(), 'How urgent the work is'),
    status: plain(text.nullish(), 'The stage of the work'),
    reporter_phone: phi(text.nullish(), "The reporter's phone number"),
    reporter_email: phi(text.nullish(), "The reporter's email address"),
    child_age: phi(whole.nullish(), "The child's age in years"),
    child_gender: phi(text.nullish(), "The child's gender"),
    assigned_user_id: recordId(whole.nullish(), 'The member of staff who has the case'),
    created_at: phi(time.nullish(), 'When it was opened'),
    created_by: plain(numberOrText.nullish(), 'The member of staff who opened it'),
    resolution_time_hours: plain(z.number().nullish(), 'How long it took to resolve'),
  }),
  'The case',
);

export const person = z.looseObject({
  id: recordId(whole, 'The member of staff'),
  username: plain(text, 'Their user name'),
  role: plain(text.nullish(), 'Their role'),
  organization: plain(text.nullish(), 'Their organisation'),
});

export const CASE = {
  id: 123,
  case_number: 'CASE-2026-000123',
  category: 'education',
  priority: 'medium',
  child_age: 12,
};
export const COUNSELLOR = { id: 45, username: 'counsellor.example', role: 'counsellor' };
export const SUPERVISOR = { id: 8, username: 'supervisor.example', role: 'supervisor' };
