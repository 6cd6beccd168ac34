export * from "./stack.js";
export { default } from "./stack.js";
