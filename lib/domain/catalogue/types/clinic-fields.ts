import { phi, recordId } from '../marks';
import { numberOrText } from '../values';

export const book_no = phi(numberOrText, "The number of the patient's record book");
export const camp_id = recordId(numberOrText, 'The medical camp');
export const consultation_id = recordId(numberOrText, 'The consultation');
export const medicine_id = phi(numberOrText, 'The medicine prescribed');

export const AT = '2026-03-01T09:30:00Z';
export const VISIT = { book_no: 1042, camp_id: 7 };
