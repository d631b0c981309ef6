import { distance } from 'fastest-levenshtein';

/** A fault that is the user's to mend. The command line prints it without a stack and exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** One that may not come again, such as a full disk. A job that meets it can be resumed. */
export class Setback extends InputError {}

/** Errors lose their class between threads, so the name decides. */
export function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === 'InputError';
}

/** Runs `action`, and puts `where` ("file:line", or a flag) in front of an input error that it throws. */
export function located<T>(where: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw isInputError(error) ? new InputError(`${where}: ${error.message}`) : error;
  }
}

/** Edit distance without regard to case, in which two swapped neighbours count as one slip, and hyphens as half. */
export function slips(found: string, known: string): number {
  const a = found.toLowerCase();
  const b = known.toLowerCase();
  const edits = distance(a, b);
  if (edits > 0 && a.replace(/[-_]/g, '') === b.replace(/[-_]/g, '')) return 0.5;
  return edits === 2 && [...a].sort().join('') === [...b].sort().join('') ? 1 : edits;
}

/** The known word nearest to `found`, if one is near enough to have been meant. */
export function nearest(found: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let fewest = Math.max(2, Math.floor(found.length / 3)) + 1;
  for (const word of known) {
    const count = slips(found.slice(0, 100), word);
    if (count < fewest && count < Math.max(found.length, word.length)) {
      best = word;
      fewest = count;
    }
  }
  return best;
}

/** A closing sentence for an error: the nearest known word, or else all of them. */
export function suggestion(found: string, known: Iterable<string>): string {
  const words = [...known];
  const best = nearest(found, words);
  return best === undefined ? `Choose from: ${words.join(', ')}.` : `Did you mean "${best}"?`;
}

/** Users' text inside a message: quoted, cut short, and free of control characters. */
export function quoted(text: string): string {
  const shown = text.length > 80 ? `${text.slice(0, 77)}...` : text;
  return `"${shown.replace(/\p{Cc}/gu, '?')}"`;
}

/** A list inside a message, with a count of what is beyond `most`. */
export function firstFew(items: readonly string[], most: number): string {
  return items.slice(0, most).join(', ') + (items.length > most ? `, and ${items.length - most} more` : '');
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is not a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file size limit is reached',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its symbolic links form a loop',
};

/** Runs a file system call, and turns its failure into an input error that names the file. */
export function withFile<T>(path: string, verb: 'read' | 'write', action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === undefined || syscall === undefined) throw error;
    const Kind = ['ENOSPC', 'EDQUOT', 'EFBIG', 'EIO', 'ESTALE'].includes(code) ? Setback : InputError;
    throw new Kind(`${path}: cannot ${verb}: ${SYSTEM_CAUSES[code] ?? code}.`);
  }
}

/** Tells the user of something doubtful, and goes on. */
export type Warn = (message: string) => void;
