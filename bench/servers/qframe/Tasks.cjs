exports.Tasks = class Tasks {
  constructor(db) {
    const build = () => db.selectFrom("tasks").select(["id", "person", "summary", "description"]);
    // The peers keep their statement too. Most apps build theirs each time, so that is measured as well.
    const kept = build().compile();
    this.all = process.env.BUILD_QUERY
      ? () => build().execute()
      : async () => (await db.executeQuery(kept)).rows;
  }
};
