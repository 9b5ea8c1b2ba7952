// A page's generated text stands between <!-- name:start --> and <!-- name:end -->.

/** The page with `text` in its region `name`. Throws where there is no such region. */
export function withRegion(page, name, text) {
  const [opening, closing] = [`<!-- ${name}:start -->`, `<!-- ${name}:end -->`];
  const start = page.indexOf(opening);
  const end = page.indexOf(closing, start);
  if (start < 0 || end < 0) throw new Error(`the page must hold ${opening} and then ${closing}`);
  return `${page.slice(0, start)}${opening}\n\n${text}\n\n${page.slice(end)}`;
}
