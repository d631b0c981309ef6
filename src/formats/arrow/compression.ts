/** Arrow compresses each buffer alone, behind its plain length as an int64 (−1: stored as it is). */

export const COMPRESSIONS = ['none', 'zstd'] as const;
export type Compression = (typeof COMPRESSIONS)[number];

/** Doubles hardly shrink, so higher levels only cost time. */
const ZSTD_LEVEL = 1;

type Zstd = typeof import('@bokuweb/zstd-wasm');
let zstd: Promise<Zstd> | undefined;

function loadZstd(): Promise<Zstd> {
  zstd ??= import('@bokuweb/zstd-wasm').then(async (library) => {
    await library.init();
    return library;
  });
  return zstd;
}

export type Compressor = (plain: Uint8Array) => Uint8Array;

export async function loadCompressor(compression: Compression): Promise<Compressor | undefined> {
  if (compression === 'none') return undefined;
  const { compress } = await loadZstd();
  return (plain) => {
    const packed = compress(plain, ZSTD_LEVEL);
    const buffer = Buffer.allocUnsafe(8 + packed.length);
    buffer.writeBigInt64LE(BigInt(plain.length));
    buffer.set(packed, 8);
    return buffer;
  };
}

export type Decompressor = (packed: Uint8Array, plainLength: number) => Uint8Array;

/** LZ4 is what pyarrow's Feather writer uses by default. */
export async function loadDecompressor(codec: 'zstd' | 'lz4'): Promise<Decompressor> {
  if (codec === 'lz4') return (await import('lz4js')).default.decompress;
  const { decompress } = await loadZstd();
  return (packed, plainLength) => decompress(packed, { defaultHeapSize: plainLength });
}
