import { prisma, transaction } from '@/lib/infra/database';
import { canMail, sendMail } from '@/lib/infra/mail';
import { settings } from '@/lib/infra/settings';
import type { Actor } from '../actor';
import { recordAudit } from '../audit/record';

type Recipients = { emails: string[]; mail_configured: boolean };

export async function getRecipients(clinicId: string): Promise<Recipients> {
  const row = await prisma.alertRecipients.findUnique({ where: { clinic_id: clinicId } });
  return { emails: row?.emails ?? [], mail_configured: canMail() };
}

export async function setRecipients(actor: Actor, given: string[]): Promise<Recipients> {
  const [clinic_id, emails] = [actor.clinic.id, [...new Set(given)]];
  await transaction(async (tx) => {
    await tx.alertRecipients.upsert({ where: { clinic_id }, create: { clinic_id, emails }, update: { emails } });
    await recordAudit(tx, actor, { action: 'clinic.alert_recipients_set', targetId: clinic_id, details: { emails } });
  });
  return { emails, mail_configured: canMail() };
}

/** An alert about the installation concerns every clinic, and those who can mend it. */
export async function everyRecipient(): Promise<string[]> {
  const rows = await prisma.$queryRaw<{ email: string }[]>`
    SELECT unnest(emails) AS email FROM alert_recipients JOIN clinics ON id = clinic_id WHERE deleted_at IS NULL
    UNION SELECT email FROM users WHERE is_superadmin AND is_active`;
  return rows.map(({ email }) => email);
}

export async function sendTestMail(actor: Actor): Promise<{ success: boolean; error: string | null }> {
  const { id, name } = actor.clinic;
  const { emails } = await getRecipients(id);
  if (!canMail()) return { success: false, error: 'No mail server is set. The setting is CAREHOOK_SMTP_URL.' };
  if (emails.length === 0) return { success: false, error: 'This clinic has no recipients yet.' };
  await transaction((tx) => recordAudit(tx, actor, { action: 'clinic.alert_mail_tested', targetId: id }));
  const { error } = await sendMail({
    to: emails,
    subject: `[Carehook] A test for ${name}`,
    text: `${actor.label} sent this test. Alerts about ${name} come to this address.\n\n${settings().CAREHOOK_URL}/alerts\n`,
  });
  return { success: error === null, error };
}
