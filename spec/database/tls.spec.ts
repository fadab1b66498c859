import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDatabase, sql } from "qframe/database";
import { describeWithMariaDb } from "../support/mariadb";
import { describeWith } from "../support/programs";

describeWith(["openssl"], "openssl")("TLS", () => {
  for (const [certified, trusted] of [
    ["IP:127.0.0.1", true],
    ["DNS:localhost", false],
  ]) {
    const flags = [];
    let folder, certificate;
    beforeAll(() => {
      folder = mkdtempSync(join(tmpdir(), "qframe-tls-"));
      certificate = join(folder, "certificate.pem");
      const key = join(folder, "key.pem");
      const request = `req -x509 -newkey rsa:2048 -nodes -subj /CN=db -addext subjectAltName=${certified}`;
      execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", certificate], {
        stdio: "ignore",
      });
      flags.push(`--ssl-cert=${certificate}`, `--ssl-key=${key}`);
    });
    afterAll(() => rmSync(folder, { recursive: true }));

    describeWithMariaDb(
      `with sslCa and a certificate for ${certified}`,
      (server) => {
        test(trusted ? "encrypts" : "is refused", async () => {
          const dsn = `${await server.createDatabase()}?sslCa=${encodeURIComponent(certificate)}`;
          if (!trusted) return expect(openDatabase(dsn)).rejects.toThrow("does not match");
          const db = await openDatabase(dsn);
          const { rows } = await sql`show status like 'Ssl_version'`.execute(db);
          await db.destroy();
          expect(rows).toMatchObject([{ Value: expect.stringMatching(/^TLS/) }]);
        });
      },
      flags,
    );
  }
});
