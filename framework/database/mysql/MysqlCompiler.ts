import {
  MysqlQueryCompiler,
  OperatorNode,
  PrimitiveValueListNode,
  ValueListNode,
  type BinaryOperationNode,
  type CreateTableNode,
} from "kysely";

/** Kysely's compiler, with the changes that make MySQL answer as SQLite does. */
export class MysqlCompiler extends MysqlQueryCompiler {
  /** `charset` is the database's default. */
  constructor(private readonly charset: string) {
    super();
  }

  /** New tables hold any text, unless they have options of their own. */
  protected override visitCreateTable(node: CreateTableNode): void {
    super.visitCreateTable(node);
    if (this.charset === "utf8mb4" || node.selectQuery || node.endModifiers?.length) return;
    this.append(" character set utf8mb4");
  }

  /** Nothing is in an empty list, which MySQL's grammar lacks. */
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    const { operator, rightOperand: list } = node;
    const isList = PrimitiveValueListNode.is(list) || ValueListNode.is(list);
    const name = OperatorNode.is(operator) ? operator.operator : undefined;
    if (isList && list.values.length === 0 && (name === "in" || name === "not in")) {
      this.append(name === "in" ? "false" : "true");
    } else super.visitBinaryOperation(node);
  }
}
