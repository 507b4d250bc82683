import { ApiError, describeFields, type FieldError } from '@/lib/contracts/api-error';

/** Words a refusal with another API's names for the fields at fault. */
export function renameFields(error: ApiError, names: Record<string, string>): ApiError {
  if (!error.extra.fields) return error;
  const renamed = new Map(Object.entries(names));
  const fields = error.extra.fields.map(({ path, message }): FieldError => ({
    path: path.replace(/^[^.]+/, (name) => renamed.get(name) ?? name),
    message,
  }));
  return new ApiError(error.code, describeFields(fields), { ...error.extra, fields });
}
