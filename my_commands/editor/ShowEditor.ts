import { Command, type RequestHelper, type Status } from "qframe";
import { DataIterators } from "qframe/iterators";
import { PageFacade } from "../../facade/PageFacade";
import { noSuchList } from "../pages/expandLists";
import { linksIn, listsIn } from "../pages/references";
import { strayColumns } from "./strayColumns";

/** Lists all pages and iterators. Every change leads here, so it also says what is left broken. */
export class ShowEditor extends Command {
  protected async doExecute(request: RequestHelper): Promise<Status> {
    const facade = request.getService(PageFacade);
    const pages = await facade.getPages();
    const iterators = await request.getService(DataIterators).list();
    const deadLinks = (html: string, from: string) =>
      linksIn(request, html, from)
        .filter((target) => !pages.some(({ path }) => path === target))
        .map((target) => `It links to ${target}, where there is no page.`);

    const warnings = [];
    for (const { path, content } of pages) {
      const unknown = (await listsIn(content)).filter((list) =>
        iterators.every(({ name }) => name !== list),
      );
      const faults = [...unknown.map(noSuchList), ...deadLinks(content, path)];
      warnings.push(...faults.map((fault) => `Page ${path}: ${fault}`));
    }
    for (const { name, template } of iterators) {
      const faults = [...strayColumns(template), ...deadLinks(template, "/")];
      warnings.push(...faults.map((fault) => `Iterator ${name}: ${fault}`));
    }
    request.saveVar("warnings", warnings);
    request.saveVar("pages", await facade.getOutline());
    request.saveVar("iterators", iterators);
    return Command.CMD_SUCCESS;
  }
}
