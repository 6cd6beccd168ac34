export { default, Embedded } from "./element-view.js";
