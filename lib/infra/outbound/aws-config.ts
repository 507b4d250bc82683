interface AwsConfig {
  credentials: { accessKeyId: string; secretAccessKey: string };
  defaultsMode: 'standard';
  maxAttempts: number;
}

/** Makes an AWS client use these keys alone, and leave retries to its caller. */
export function awsConfig(keys: { access_key_id: string; secret_access_key: string }): AwsConfig {
  return {
    credentials: { accessKeyId: keys.access_key_id, secretAccessKey: keys.secret_access_key },
    // In its `auto` mode, which the environment can set, the SDK would ask the instance metadata service.
    defaultsMode: 'standard',
    maxAttempts: 1,
  };
}
