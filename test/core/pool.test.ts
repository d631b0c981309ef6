import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ROOT, scratch } from '../support/harness.js';

test('a pool that is left early ignores the results on their way', () => {
  const cwd = scratch({
    'wait.mjs': `export const wait = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      export const make = () => wait;`,
    'main.mjs': `import { Pool } from '${pathToFileURL(ROOT)}dist/core/pool.js';
      import { wait } from './wait.mjs';
      const pool = await Pool.open({ url: new URL('wait.mjs', import.meta.url).href, name: 'make' }, 2);
      for await (const _ of pool.inOrder([0, 50, 50, 50, 50])) break;
      // While this thread is held, the others send what they were working on.
      wait(300);
      await pool.close();
      console.log('closed');`,
  });
  const { stdout, stderr } = spawnSync(process.execPath, ['main.mjs'], { cwd, encoding: 'utf8' });
  expect([stderr, stdout]).toEqual(['', 'closed\n']);
});
