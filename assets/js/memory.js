// What a tab remembers from page to page. Without storage, or without room, it forgets.

export function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(`atoll.${name}`)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Returns whether it could. */
export function remember(name, value) {
  try {
    sessionStorage.setItem(`atoll.${name}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

let retry;

/** Put the page's state in its address, to which the header's link then leads back. */
export function setAddress(search) {
  const query = search.replace(/^[^?]*\?/, "");
  rememberPlace(query);
  clearTimeout(retry);
  try {
    history.replaceState(null, "", location.pathname + (query && `?${query}`));
  } catch {
    retry = setTimeout(() => setAddress(search), 1000); // Safari allows only so many changes
  }
}

export const rememberPlace = (query) => remember(`place ${location.pathname}`, query);
