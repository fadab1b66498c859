import { openAsBlob } from "node:fs";
import { mkdtemp, open, rm, type FileHandle } from "node:fs/promises";
import { join } from "node:path";
import { uploadFolderPrefix } from "./uploadFolders";

/** A temporary file that is being written. */
export interface Upload {
  append(bytes: Buffer): void;
  /** Ends the file, and hands over its content, which stays on disk. */
  end(take: (content: Blob) => void): void;
}

/** The temporary files of one request. Steps run in order, and none runs after one has failed. */
export class Uploads {
  readonly #handles: FileHandle[] = [];
  #steps: Promise<void> = Promise.resolve();
  #folder: string | undefined;

  add(): Upload {
    let path: string;
    let handle: FileHandle;
    this.#then(async () => {
      this.#folder ??= await mkdtemp(uploadFolderPrefix());
      path = join(this.#folder, String(this.#handles.length));
      this.#handles.push((handle = await open(path, "wx")));
    });
    return {
      append: (bytes) => this.#then(() => handle.appendFile(bytes)),
      end: (take) =>
        this.#then(() =>
          handle
            .close()
            .then(() => openAsBlob(path))
            .then(take),
        ),
    };
  }

  /** Resolves when the steps so far are done, or throws what stopped them. */
  flush(): Promise<void> {
    return this.#steps;
  }

  async remove(): Promise<void> {
    await this.#steps.catch(() => {});
    await Promise.allSettled(this.#handles.map((handle) => handle.close()));
    if (this.#folder) await rm(this.#folder, { recursive: true, force: true, maxRetries: 3 });
  }

  #then(step: () => Promise<void>): void {
    // The failure waits for `flush`.
    (this.#steps = this.#steps.then(step)).catch(() => {});
  }
}
