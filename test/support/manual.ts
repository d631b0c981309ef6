import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './harness.js';

export const examples = (page, language) =>
  [...readFileSync(join(ROOT, page), 'utf8').matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(
    ([, code]) => code,
  );

/** The examples of a page that start with their file's name. */
export const exampleFiles = (page) =>
  Object.fromEntries(
    examples(page, '(?:ts|js|python|slha|csv)').flatMap((code) => {
      const name = /^(?:\/\/|#) (\S+)\n/.exec(code)?.[1];
      return name ? [[name, code]] : [];
    }),
  );
