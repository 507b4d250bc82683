import { defineType } from '../define-type';
import { plain, recordId } from '../marks';
import { day, numberOrText, text, time, whole } from '../values';
import { AT, camp_id } from './clinic-fields';

const [DATE, PLACE, EXPECTED] = ['The day of the camp', 'Where it is held', 'How many patients are expected'];
const camp_date = plain(day, DATE);
const location = plain(text, PLACE);
const updated_at = plain(time, 'When it changed');
const CAMP = { camp_id: 7, camp_date: '2026-03-01' };

export const campTypes = {
  'camp.created': defineType(
    'A medical camp was planned',
    null,
    {
      camp_id,
      camp_date,
      location,
      expected_patients: plain(whole, EXPECTED),
      created_at: plain(time, 'When it was planned'),
    },
    { ...CAMP, location: 'Riverside school', expected_patients: 200, created_at: AT },
  ),
  'camp.updated': defineType(
    'A camp changed. The data holds the fields that did',
    null,
    {
      camp_id,
      camp_date: plain(day.nullish(), DATE),
      location: plain(text.nullish(), PLACE),
      expected_patients: plain(whole.nullish(), EXPECTED),
      updated_at,
    },
    { camp_id: 7, location: 'Riverside town hall', updated_at: AT },
  ),
  'camp.deleted': defineType(
    'A camp was deleted. The data is as it stood before',
    null,
    { camp_id, camp_date, location, deleted_at: plain(time, 'When it was deleted') },
    { ...CAMP, location: 'Riverside school', deleted_at: AT },
  ),
  'camp.attendance_updated': defineType(
    "A camp's attendance was counted",
    null,
    { camp_id, camp_date, attended_patients: plain(whole, 'How many patients came'), updated_at },
    { ...CAMP, attended_patients: 184, updated_at: AT },
  ),
  'pharmacy.stock.update': defineType(
    'A pharmacy reported its stock of a medicine',
    null,
    { medicine_id: recordId(numberOrText, 'The medicine'), quantity: plain(whole, 'How many units are in stock') },
    { medicine_id: 27, quantity: 480 },
  ),
};
