import { sql, type Kysely } from "kysely";
import { constraintOf } from "../database/constraintOf";
import { openDatabase } from "../database/openDatabase";
import { cannotOpen, parseDsn, type Source } from "../database/parseDsn";
import { transaction } from "../database/transaction";

/** A stored query, and the template that prints its rows. */
export interface DataIterator {
  /** What a page calls it, as in `{list=name}`. */
  name: string;
  /** One read-only SELECT. */
  query: string;
  /** HTML, in which the part between `{BEGIN}` and `{END}` repeats for each row. */
  template: string;
}

export const maxNameLength = 255;

type Database = Kysely<{ iterators: Record<keyof DataIterator, string | null> }>;

/** The table `iterators`. One that other software made may have more columns, NULLs and no key. */
export class IteratorTable {
  private constructor(private readonly db: Database) {}

  static async open(dsn: string, lockWaitMs: number | undefined): Promise<IteratorTable> {
    const source = parseDsn(dsn);
    const table = new IteratorTable(await openDatabase(dsn, { lockWaitMs }));
    const probe = () => table.select().limit(0).execute();
    try {
      // Even with IF NOT EXISTS, creating takes a right that the account may not have.
      await probe().catch(() => table.create(source).then(probe));
      return table;
    } catch (error) {
      await table.close();
      throw cannotOpen(source, error);
    }
  }

  async find(name: string): Promise<DataIterator | undefined> {
    const row = await this.select().where("name", "=", name).executeTakeFirst();
    return row && toIterator(row);
  }

  /** Sorted here, since the engines order text differently. */
  async list(): Promise<DataIterator[]> {
    const rows = await this.select().execute();
    return rows.map(toIterator).sort((a, b) => a.name.localeCompare(b.name, "en"));
  }

  async save({ name, query, template }: DataIterator): Promise<void> {
    const update = this.db
      .updateTable("iterators")
      .set({ query, template })
      .where("name", "=", name);
    if ((await update.executeTakeFirstOrThrow()).numUpdatedRows > 0) return;
    try {
      await this.db.insertInto("iterators").values({ name, query, template }).execute();
    } catch (error) {
      if (constraintOf(error)?.kind !== "unique") throw error;
      // Somebody saved this name in between.
      if (!(await update.executeTakeFirstOrThrow()).numUpdatedRows) throw error;
    }
  }

  async replace(stored: DataIterator | undefined, iterator: DataIterator): Promise<boolean> {
    const isNameTaken = async () => {
      const namesake = await this.find(iterator.name);
      return namesake !== undefined && namesake.name !== stored?.name;
    };
    const swap = async () => {
      const update = this.db.updateTable("iterators").where("name", "=", stored?.name ?? "");
      if (stored) {
        // A write that changes nothing is the way to lock a row that both engines have.
        await update.set((row) => ({ name: row.ref("name") })).execute();
        const current = await this.find(stored.name);
        if (current?.query !== stored.query || current.template !== stored.template) return false;
      }
      // The table may have no key that would refuse a second of this name.
      if (await isNameTaken()) return false;
      if (stored) await update.set(iterator).execute();
      else await this.db.insertInto("iterators").values(iterator).execute();
      return true;
    };
    try {
      return await transaction(this.db, swap);
    } catch (error) {
      // Somebody saved this name in between, unless the broken key is another column's.
      if (constraintOf(error)?.kind === "unique" && (await isNameTaken())) return false;
      throw error;
    }
  }

  async remove(name: string): Promise<boolean> {
    const query = this.db.deleteFrom("iterators").where("name", "=", name);
    return (await query.executeTakeFirstOrThrow()).numDeletedRows > 0;
  }

  close(): Promise<void> {
    return this.db.destroy();
  }

  private select() {
    return this.db.selectFrom("iterators").select(["name", "query", "template"]);
  }

  private create({ engine }: Source): Promise<void> {
    // MySQL's TEXT ends at 64 kB, and its usual collation takes "News" for "news".
    const text = engine === "mysql" ? sql`longtext` : "text";
    const table = this.db.schema
      .createTable("iterators")
      .ifNotExists()
      .addColumn("name", `varchar(${maxNameLength})`, (column) => column.notNull().primaryKey())
      .addColumn("query", text, (column) => column.notNull())
      .addColumn("template", text, (column) => column.notNull());
    return (engine === "mysql" ? table.modifyEnd(sql`collate utf8mb4_bin`) : table).execute();
  }
}

function toIterator(row: Record<keyof DataIterator, string | null>): DataIterator {
  return {
    name: String(row.name ?? ""),
    query: String(row.query ?? ""),
    template: String(row.template ?? ""),
  };
}
