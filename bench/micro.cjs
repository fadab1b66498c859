const d = require("./servers/signedIn/data.cjs").makeDatabase();
const db = new (require("better-sqlite3"))(d.file);
const q = "select id, person, summary from tasks where team = ? order by id desc limit ?";
const a = db.prepare(q),
  b = db.prepare(q).safeIntegers(),
  c = db.prepare(q).safeIntegers().raw(),
  e = db.prepare(q).raw();
const names = c.columns().map((x) => x.name);
const toI = (v) => (v >= -9007199254740991n && v <= 9007199254740991n ? Number(v) : v);
const toJ = (v) => {
  const n = Number(v);
  return Number.isSafeInteger(n) ? n : v;
};
const mk = (r) => {
  const o = {};
  for (let i = 0; i < names.length; i++) {
    const v = r[i];
    o[names[i]] = typeof v === "bigint" ? toJ(v) : v;
  }
  return o;
};
const V = {
  plain: (i) => a.all([i, 20]),
  today: (i) => {
    const rows = b.all([i, 20]);
    for (const r of rows)
      for (const k in r) {
        const v = r[k];
        if (typeof v === "bigint") r[k] = toI(v);
      }
    return rows;
  },
  rawSafe: (i) => c.all([i, 20]).map(mk),
  rawPlain: (i) => e.all([i, 20]).map(mk),
  cols: (i) => c.columns(),
};
const T = {};
for (let r = 0; r < 15; r++)
  for (const k in V) {
    const t = process.cpuUsage();
    for (let i = 0; i < 1000; i++) V[k](i % 100);
    const u = process.cpuUsage(t);
    (T[k] ??= []).push((u.user + u.system) / 1000);
  }
for (const k in T) console.log(k, T[k].sort((x, y) => x - y)[7]);
d.remove();
