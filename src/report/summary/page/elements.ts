/** A string among the children becomes text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (string | Node)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** macOS stores an accent apart from its letter, while a keyboard types them as one character. This lets the two match. */
export const fold = (text: string): string => text.normalize().toLowerCase();
