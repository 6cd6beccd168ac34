// Filled in by pkg-config/build-site.js.

/** A hash of everything in this release of the site. */
declare const RELEASE: string;
/** Its files, relative to the site's root. */
declare const FILES: string[];
/** The element's style sheet. */
declare const ELEMENT_CSS: string;
