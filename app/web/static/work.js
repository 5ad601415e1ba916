// The problems that a new one has replaced, and whether anything typed is not yet saved.

const fresh = () => ({ edited: false, unsaved: false, lastText: null, nodes: [] });
// `lastText` is the form as a file, as the server last gave it back.
export let current = fresh();
let putBy = [];

export const hasPutBy = () => putBy.length > 0;

export function markEdited() {
  current.edited = current.unsaved = true;
}

// All edited work is kept. An untouched problem is kept only when there is none.
export function startAnother(editor) {
  current.nodes = [...editor.childNodes];
  putBy = putBy.filter((work) => work.edited);
  if (current.edited || (!putBy.length && editor.children.length)) putBy.push(current);
  current = fresh();
}

export function bringBack(editor) {
  current.nodes = [...editor.childNodes];
  putBy.unshift(current);
  current = putBy.pop();
  editor.replaceChildren(...current.nodes);
}

addEventListener("beforeunload", (event) => {
  if ([current, ...putBy].some((work) => work.unsaved)) event.preventDefault();
});
