import { z } from 'zod';
import { defineType } from '../define-type';
import { phi, plain, recordId } from '../marks';
import { anyObject, day, numberOrText, text, time, whole, yesNo } from '../values';
import { CASE, case_id, COUNSELLOR, helplineCase, person, SUPERVISOR } from './helpline-fields';

const communication_id = recordId(whole, 'The call or message');
const risk_level = phi(text, 'The risk to the child');
const confidence = phi(z.number(), 'How sure the model is, from 0 to 1');

export const helplineTypes = {
  'case.created': defineType(
    'A case was opened',
    'case.id',
    { case: helplineCase, creator: plain(person, 'Who opened it') },
    { case: CASE, creator: COUNSELLOR },
  ),
  'case.updated': defineType(
    'A case changed',
    'case.id',
    {
      case: helplineCase,
      changes: phi(
        z.record(
          text,
          z.looseObject({ old: phi(z.unknown(), 'The value before'), new: phi(z.unknown(), 'The value now') }),
        ),
        'What changed, by field name',
      ),
      updated_by: plain(person, 'Who changed it'),
    },
    { case: CASE, changes: { priority: { old: 'low', new: 'medium' } }, updated_by: COUNSELLOR },
  ),
  'case.assigned': defineType(
    'A case was given to a member of staff',
    'case.id',
    { case: helplineCase, assigned_to: plain(person, 'Who has it now'), assigned_by: plain(person, 'Who assigned it') },
    { case: CASE, assigned_to: COUNSELLOR, assigned_by: SUPERVISOR },
  ),
  'case.status_changed': defineType(
    'A case moved to another stage',
    'case.id',
    {
      case: helplineCase,
      status: plain(
        z.looseObject({ old: plain(text, 'The stage before'), new: plain(text, 'The stage now') }),
        'The move',
      ),
      resolution_notes: phi(text.nullish(), 'Notes in free text'),
      changed_by: plain(person, 'Who moved it'),
    },
    { case: CASE, status: { old: 'open', new: 'in_progress' }, changed_by: COUNSELLOR },
  ),
  'case.escalated': defineType(
    'A case was escalated',
    'case.id',
    {
      case: helplineCase,
      escalation_reason: phi(text, 'Why, in free text'),
      escalated_to: plain(person, 'Who has it now'),
      escalated_by: plain(person, 'Who escalated it'),
    },
    {
      case: CASE,
      escalation_reason: 'The school has not answered',
      escalated_to: SUPERVISOR,
      escalated_by: COUNSELLOR,
    },
  ),
  'case.resolved': defineType(
    'A case was resolved',
    'case.id',
    {
      case: helplineCase,
      resolution: phi(
        z.looseObject({
          outcome: phi(text, 'The outcome'),
          notes: phi(text, 'Notes in free text'),
          follow_up_required: phi(yesNo, 'Whether it needs a follow-up'),
          follow_up_date: phi(z.union([day, time]).nullish(), 'When the follow-up is due'),
        }),
        'How it was resolved',
      ),
      resolved_by: plain(person, 'Who resolved it'),
    },
    {
      case: CASE,
      resolution: {
        outcome: 'referred',
        notes: 'Back at school',
        follow_up_required: true,
        follow_up_date: '2026-04-01',
      },
      resolved_by: COUNSELLOR,
    },
  ),
  'communication.received': defineType(
    'A call or message about a case came in',
    'case.id',
    {
      communication: plain(
        z.looseObject({
          id: communication_id,
          case_id,
          contact_type: plain(text, 'The channel, such as call or sms'),
          direction: plain(text, 'Inbound or outbound'),
          contact_address: phi(text, "The other side's number or address"),
          duration: plain(z.number().nullable(), 'In seconds'),
          call_status: plain(text.nullable(), 'How the call ended'),
          disposition: phi(text.nullable(), 'What came of it'),
          created_at: phi(time, 'When it came in'),
        }),
        'The call or message',
      ),
      case: helplineCase,
    },
    {
      communication: {
        id: 789,
        case_id: 123,
        contact_type: 'call',
        direction: 'inbound',
        contact_address: '555-0116',
        duration: 420,
        call_status: 'completed',
        disposition: 'case_created',
        created_at: '2026-03-01T09:30:00Z',
      },
      case: CASE,
    },
  ),
  'audio.processed': defineType(
    "A call's recording was transcribed and classified",
    'case_id',
    {
      communication_id,
      case_id,
      processing_results: phi(
        z.looseObject({
          transcript: phi(text, 'What was said'),
          translation: phi(text.nullable(), 'The transcript, translated'),
          language_detected: phi(text, 'The language spoken'),
          classification: phi(
            z.looseObject({
              category: phi(text, 'The kind of concern'),
              subcategory: phi(text, 'The kind of concern, more exactly'),
              risk_level,
              confidence,
            }),
            'What the call is about',
          ),
          entities: phi(z.record(text, z.array(text)), 'The names, places and dates heard, by kind'),
        }),
        'What was found',
      ),
      processing_time_seconds: plain(z.number(), 'How long processing took'),
    },
    {
      communication_id: 789,
      case_id: 123,
      processing_results: {
        transcript: 'Nahitaji msaada',
        translation: 'I need help',
        language_detected: 'sw',
        classification: { category: 'education', subcategory: 'school_fees', risk_level: 'low', confidence: 0.91 },
        entities: { LOCATION: ['Riverside'] },
      },
      processing_time_seconds: 12.5,
    },
  ),
  'ai.prediction_complete': defineType(
    'A model assessed a case',
    'case_id',
    {
      case_id,
      prediction: phi(
        z.looseObject({
          risk_level,
          confidence,
          classification: phi(z.union([text, anyObject]), 'The kind of concern'),
          recommended_actions: phi(z.array(text), 'What the model suggests'),
          entities_detected: phi(z.union([anyObject, z.array(z.unknown())]), 'The names, places and dates found'),
        }),
        'The assessment',
      ),
      model_version: plain(text, 'The version of the model'),
    },
    {
      case_id: 123,
      prediction: {
        risk_level: 'low',
        confidence: 0.91,
        classification: 'education',
        recommended_actions: ['contact_school'],
        entities_detected: { LOCATION: ['Riverside'] },
      },
      model_version: '2.1.0',
    },
  ),
  'user.login': defineType(
    'A member of staff signed in',
    null,
    {
      user: plain(person, 'Who signed in'),
      session: plain(
        z.looseObject({
          id: plain(numberOrText, 'The sign-in'),
          ip_address: plain(text, 'The address it came from'),
          user_agent: plain(text, 'The browser'),
        }),
        'Their sign-in',
      ),
    },
    { user: COUNSELLOR, session: { id: 5120, ip_address: '192.0.2.10', user_agent: 'Mozilla/5.0' } },
  ),
};
