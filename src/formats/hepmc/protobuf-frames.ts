/** HepMC3's protobuf files: a magic word, then frames, each a digest of ten bytes and a proto2 message. */

export const PROTOBUF_MAGIC = 'hmpb';
export const DIGEST_BYTES = 10;
export const FRAME = { header: 1, run: 2, event: 3, footer: 4 } as const;

/** A field's key on the wire, by its type. */
export const varint = (field: number): number => field << 3;
export const double = (field: number): number => (field << 3) | 1;
export const sized = (field: number): number => (field << 3) | 2;
export const fixed32 = (field: number): number => (field << 3) | 5;
