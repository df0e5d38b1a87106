import { hash } from 'node:crypto';

/** The SHA-256 digest, as 64 hexadecimal digits. */
export function sha256Hex(data: string | Uint8Array): string {
  return hash('sha256', data);
}

/** The first 128 bits of the SHA-256 digest, as 32 hexadecimal digits. It serves as an id where space is short. */
export function shortDigest(text: string): string {
  return sha256Hex(text).slice(0, 32);
}
