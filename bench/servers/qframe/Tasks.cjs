exports.Tasks = class Tasks {
  constructor(db) {
    this.db = db;
  }

  all() {
    return this.db.selectFrom("tasks").select(["id", "person", "summary", "description"]).execute();
  }
};
