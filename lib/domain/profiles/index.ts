import type { ProfileName } from '@/lib/contracts/profile-names';
import { delphos } from './delphos';
import { ehrs } from './ehrs';
import { medscribe } from './medscribe';
import { openchs } from './openchs';
import type { Profile } from './profile';
import { standard } from './standard';
import { svix } from './svix';

const profiles: Record<ProfileName, Profile> = { standard, svix, ehrs, openchs, medscribe, delphos };

/** For a name that has been checked, such as a stored one. */
export function profileNamed(name: string): Profile {
  return profiles[name as ProfileName];
}
