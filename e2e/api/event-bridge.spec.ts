import { expect, test } from '../support/fixtures';

test('EventBridge gets the data as written, and an entry that fails inside a 200 is a failure', async ({
  api,
  receiver,
}) => {
  const entries = [
    { ErrorCode: 'InternalFailure', ErrorMessage: 'Asha' },
    { EventId: 'e1' },
    { ErrorCode: 'MalformedDetail' },
  ];
  receiver.respond = (response) => response.end(JSON.stringify({ Entries: [entries.shift()] }));
  const { path } = await api.subscribe(new URL(receiver.url).origin, {
    kind: 'eventbridge',
    destination: { region: 'EU-West-1', event_bus: 'clinic' },
    auth: { type: 'aws', access_key_id: 'AKIDTEST', secret_access_key: 'dummy' },
    retry_schedule: [0],
  });
  expect(await api.post(`${path}/test`)).toMatchObject({ dry_run: true, success: true });

  const event = await api.post('/events', '{"event_type":"canvas.patient.updated","data":{"kg": 61.50}}');
  const { attempts } = await api.delivery(event, { status: 'success' });
  expect(attempts).toMatchObject([
    { response_code: 200, success: false, error: 'EventBridge refused the event: InternalFailure' },
    { success: true },
  ]);
  const [{ headers, body }] = receiver.requests;
  expect(headers['x-amz-target']).toBe('AWSEvents.PutEvents');
  expect(headers.authorization).toMatch(/^AWS4-HMAC-SHA256 Credential=AKIDTEST\/\d+\/eu-west-1\/events\//);
  expect(JSON.parse(body).Entries).toMatchObject([
    { EventBusName: 'clinic', Source: 'canvas', DetailType: 'canvas.patient.updated', Detail: '{"kg": 61.50}' },
  ]);

  await api.delivery(await api.publish(), { status: 'dead_letter', attempt_count: 1, last_cause: 'rejected' });
  expect(JSON.parse(receiver.requests[2].body).Entries[0].Source).toBe('carehook');
});
