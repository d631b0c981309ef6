import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

const ARCHIVE = /\.(tar\.gz|tgz|tar)$/i;

function searchFolders(): string[] {
  const paths = [process.env.LHAPDF_DATA_PATH, process.env.LHAPATH].flatMap((list) => list?.split(delimiter) ?? []);
  return paths.filter((path) => path !== '' && existsSync(path) && statSync(path).isDirectory());
}

/** The set at a path (relative to `base`), or else of that name on LHAPDF_DATA_PATH. */
export function findLhapdfSet(name: string, base: string): string | undefined {
  const candidates = [base, ...searchFolders()].flatMap((folder) => [
    resolve(folder, name),
    resolve(folder, `${name}.tar.gz`),
  ]);
  return candidates.find((path) => existsSync(path));
}

/** The names of the sets on LHAPDF_DATA_PATH and in `folder`. */
export function availableLhapdfSets(folder: string): string[] {
  const entries = (parent: string): string[] => {
    try {
      return readdirSync(parent).filter((name) => ARCHIVE.test(name) || existsSync(join(parent, name, `${name}.info`)));
    } catch {
      // A folder that cannot be listed offers no suggestion.
      return [];
    }
  };
  return [folder, ...searchFolders()].flatMap(entries).map((name) => name.replace(ARCHIVE, ''));
}

/** The set on LHAPDF_DATA_PATH that holds an LHAPDF id, which is its SetIndex plus the member. */
export function findLhapdfId(id: number): { location: string; member: number } | undefined {
  for (const folder of searchFolders()) {
    for (const name of readdirSync(folder)) {
      const path = join(folder, name, `${name}.info`);
      const text = existsSync(path) ? readFileSync(path, 'latin1') : '';
      const [first, members] = ['SetIndex', 'NumMembers'].map((key) =>
        Number(new RegExp(`^${key}\\s*:\\s*(\\d+)`, 'm').exec(text)?.[1]),
      );
      if (id >= first && id < first + (members || 1)) return { location: join(folder, name), member: id - first };
    }
  }
  return undefined;
}
