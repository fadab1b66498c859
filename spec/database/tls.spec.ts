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

        const forHost = trusted ? /^TLS/ : /does not match/;
        test.each([
          ["ssl-mode=DISABLED", /^$/],
          ["ssl-mode=PREFERRED", /^TLS/],
          ["ssl-mode=REQUIRED", /^TLS/],
          ["sslmode=require", /^TLS/],
          ["ssl-mode=VERIFY_CA", /self.signed/],
          ["sslaccept=strict", /self.signed/],
          ['ssl={"rejectUnauthorized":true}', /self.signed/],
          ["ssl=true&sslmode=disable", /self.signed/],
          ["ssl-mode=VERIFY_CA&ssl-ca=FILE", /^TLS/],
          ["ssl-mode=VERIFY_IDENTITY&ssl-ca=FILE", forHost],
          ["sslmode=verify-full&sslrootcert=FILE", forHost],
        ])("and %s gives %p", async (options, expected) => {
          const dsn = `${await server.createDatabase()}?${options.replace("FILE", encodeURIComponent(certificate))}`;
          const version = async (db) =>
            (await sql`show status like 'Ssl_version'`.execute(db).finally(() => db.destroy()))
              .rows[0]["Value"];
          expect(await openDatabase(dsn).then(version, (error) => error.message)).toMatch(expected);
        });
      },
      flags,
    );
  }
});
