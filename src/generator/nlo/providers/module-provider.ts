import { pathToFileURL } from 'node:url';
import { type Provider, RESULTS } from './messages.js';

/** What a provider's module exports. Any function may throw, or return a promise. */
export interface OneLoopProvider {
  /** Reads an order file, and writes the contract. Not needed with `NLO contract`. */
  OLP_Order?(order: string, contract: string): unknown;
  OLP_Start(contract: string): unknown;
  OLP_SetParameter?(name: string, re: number, im: number): unknown;
  /** `momenta` holds (E, px, py, pz, m) of each particle. Returns V₂, V₁ and V times α_s/2π, then B, and perhaps a relative accuracy. */
  OLP_EvalSubProcess2(
    label: number,
    momenta: Float64Array,
    scale: number,
  ): ArrayLike<number> | Promise<ArrayLike<number>>;
}

export async function moduleProvider(path: string): Promise<Provider> {
  const loaded = (await import(pathToFileURL(path).href)) as OneLoopProvider & { default?: OneLoopProvider };
  const provider = 'OLP_Start' in loaded ? loaded : ((loaded as { default?: OneLoopProvider }).default ?? loaded);
  const need = (name: keyof OneLoopProvider): void => {
    if (typeof provider[name] !== 'function') throw new Error(`it exports no function ${name}`);
  };
  need('OLP_Start');
  need('OLP_EvalSubProcess2');
  return async (request, onProgress) => {
    if (request.call === 'order') {
      need('OLP_Order');
      await provider.OLP_Order?.(request.order, request.contract);
      return undefined;
    }
    if (request.call === 'start') {
      await provider.OLP_Start(request.contract);
      for (const [name, value] of Object.entries(request.parameters)) await provider.OLP_SetParameter?.(name, value, 0);
      return undefined;
    }
    const { points, stride } = request;
    const results = new Float64Array((RESULTS * points.length) / stride);
    for (let at = 0, to = 0; at < points.length; at += stride, to += RESULTS) {
      const answer = provider.OLP_EvalSubProcess2(points[at], points.subarray(at + 2, at + stride), points[at + 1]);
      const values = answer instanceof Promise ? await answer : answer;
      if (values?.length !== RESULTS && values?.length !== RESULTS - 1)
        throw new Error('OLP_EvalSubProcess2 did not return 4 or 5 numbers');
      results.set(values, to);
      onProgress();
    }
    return results;
  };
}
