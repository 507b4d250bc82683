import type { Api } from './api';
import { nativeApi } from './native-api';

export const apis: Api[] = [
  // One line for each API.
  nativeApi,
];
