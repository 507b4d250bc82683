export const allowed = {
  'superadmin admin support': 'listSyncAttempts getSyncAttempt',
  superadmin: 'retrySyncAttempt tickOutbox tickSync',
};

export async function furnish({ root }, receiver) {
  await root.subscribe(receiver.url, { kind: 'fhir', event_types: ['consent.revoked'] });
  // It names no consent, so it fails without a request. The clinic's catch-all subscription gets it too.
  await root.publish({}, { event_type: 'consent.revoked' });
  await root.post('/admin/canvas-sync/tick');
  return { rows: { 'canvas-sync-attempts': (await root.get('/canvas-sync-attempts')).data[0] } };
}
