export const allowed = {
  anyone: 'getOpenApi',
  'superadmin admin support integrator': 'getEventType getCatalogueSettings',
  'superadmin admin': 'createEventType updateEventType archiveEventType updateCatalogueSettings',
};

export async function furnish({ root }) {
  const { name } = await root.post('/event-types', { name: 'referral.sent' });
  return {
    rows: { 'event-types': { id: name } },
    bodies: {
      createEventType: { name: 'referral.answered' },
      updateCatalogueSettings: { refuses_unfit_events: false },
    },
  };
}
