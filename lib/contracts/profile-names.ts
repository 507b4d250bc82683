export const PROFILE_NAMES = ['standard', 'svix', 'ehrs', 'openchs', 'medscribe', 'delphos'] as const;
export type ProfileName = (typeof PROFILE_NAMES)[number];
