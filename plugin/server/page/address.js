// What the page shows is in its address after the "#", so that Back, reloading and links work.

export const addressOfIri = iri => `#${new URLSearchParams({ iri })}`;

export function remember({ language, text, isUpdate }) {
  const address = `#${new URLSearchParams({ language, [isUpdate ? "update" : "query"]: text })}`;
  if (address !== location.hash) history.pushState(null, "", address);
}

export function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const isUpdate = fields.has("update");
  return {
    iri: fields.get("iri"),
    language: fields.get("language") || (isUpdate ? "sparql11-update" : "sparql"),
    text: fields.get(isUpdate ? "update" : "query"),
    isUpdate,
  };
}
