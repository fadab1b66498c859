import type { Logger } from "qframe";

export interface Mail {
  to: string;
  subject: string;
  text: string;
}

/** What links in mail start with. A request's `Host` header is not used, since anyone can forge it. */
export function siteOrigin(): string {
  const { ORIGIN, QFRAME_DEV_ORIGIN, PORT } = process.env;
  return QFRAME_DEV_ORIGIN || ORIGIN || `http://127.0.0.1:${PORT || 3000}`;
}

/** Sends mail through the server that `SMTP_URL` names. */
export class Mailer {
  private readonly deliveries = new Set<Promise<void>>();

  constructor(private readonly env = process.env) {}

  /** Returns at once, so that no page waits for the mail server or fails with it. */
  send(mail: Mail, log: Logger): void {
    const delivery = this.deliver(mail, log)
      .catch((err: unknown) => log.error({ err }, `The mail "${mail.subject}" was not sent.`))
      .finally(() => this.deliveries.delete(delivery));
    this.deliveries.add(delivery);
  }

  /** Waits for the mail that is still on its way. */
  async close(): Promise<void> {
    await Promise.all(this.deliveries);
  }

  private async deliver(mail: Mail, log: Logger): Promise<void> {
    const { SMTP_URL, MAIL_FROM, ORIGIN, QFRAME_DEV_ORIGIN } = this.env;
    if (SMTP_URL) {
      if (!ORIGIN || !MAIL_FROM) log.warn("Set ORIGIN and MAIL_FROM for mail to real users.");
      const { createTransport } = await import("nodemailer");
      const from = MAIL_FROM || "no-reply@localhost";
      await createTransport(SMTP_URL).sendMail({ from, ...mail });
    } else if (QFRAME_DEV_ORIGIN) {
      log.info(`Mail to ${mail.to}: ${mail.subject}\n\n${mail.text}`);
    } else {
      // A link in a mail opens an account, so the text must stay out of this log.
      log.warn(`Mail is off, so "${mail.subject}" was not sent. Set SMTP_URL to turn it on.`);
    }
  }
}
