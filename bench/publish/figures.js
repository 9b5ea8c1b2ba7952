import { fileURLToPath } from 'node:url';

export const DOCS = fileURLToPath(new URL('../../docs', import.meta.url));
export function checkPages() {
  throw new Error('the pages have no place for these figures');
}
export const publish = checkPages;
