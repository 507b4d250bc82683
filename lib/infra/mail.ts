import type { Transporter } from 'nodemailer';
import { settings } from './settings';

export interface Mail {
  to?: string[];
  bcc?: string[];
  subject: string;
  text: string;
}

export function canMail(): boolean {
  return settings().CAREHOOK_SMTP_URL !== undefined;
}

async function transport(): Promise<Transporter> {
  const { createTransport } = await import('nodemailer');
  const url = new URL(settings().CAREHOOK_SMTP_URL!);
  const staysOnMachine = /^(localhost|127\.[\d.]+|\[::1\])$/i.test(url.hostname);
  const defaults = {
    requireTLS: url.username !== '' && !staysOnMachine,
    connectionTimeout: 5000,
    greetingTimeout: 5000,
    socketTimeout: 10_000,
  };
  // Given a URL, nodemailer takes its options from the query alone.
  for (const [name, value] of Object.entries(defaults))
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
  return createTransport(url.href);
}

/** The server's own words are left out, since they can repeat the credentials. */
function describe(error: unknown): string {
  const { code, responseCode, message } = error as Error & { code?: string; responseCode?: number };
  const reply = responseCode ? ` (${responseCode})` : '';
  if (code === 'EAUTH') return `The mail server refused the user name or password${reply}.`;
  if (code === 'ETLS' || /certificate|ssl|tls/i.test(message))
    return 'TLS to the mail server failed. Check its certificate, and whether the port wants smtp:// or smtps://.';
  if (code === 'EENVELOPE') return `The mail server refused the sender or every recipient${reply}.`;
  return responseCode ? `The mail server refused the message${reply}.` : 'The mail server could not be reached.';
}

/** A mail server's failure is a result. A mail that some recipients got is sent, and has an error too. */
export async function sendMail(mail: Mail): Promise<{ sent: boolean; error: string | null }> {
  const { CAREHOOK_MAIL_FROM, CAREHOOK_URL } = settings();
  const from =
    CAREHOOK_MAIL_FROM ??
    `Carehook <carehook@${new URL(CAREHOOK_URL).hostname.replace(/^(\[.*|[\d.]+)$/, 'localhost')}>`;
  try {
    const headers = { 'Auto-Submitted': 'auto-generated' };
    const { rejected } = (await (await transport()).sendMail({ ...mail, from, headers })) as { rejected: string[] };
    return { sent: true, error: rejected.length > 0 ? `The mail server refused ${rejected.join(', ')}.` : null };
  } catch (error) {
    return { sent: false, error: describe(error) };
  }
}

/** Connects and signs in without sending. Returns what is wrong, if anything. */
export async function checkMailServer(): Promise<string | null> {
  return (await transport()).verify().then(() => null, describe);
}
