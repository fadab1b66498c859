// Loaded into every server, so that the harness can ask what it has used.
process.on("message", () => {
  const { user, system } = process.cpuUsage();
  process.send({ cpuMicros: user + system, rss: process.memoryUsage.rss() });
});
process.on("disconnect", () => process.exit());
