import { readFileSync } from "node:fs";
import { ROUTES } from "./support/elexon.js";
import { expect, expectAccessible, realData, test } from "./support/fixtures.js";

async function ask(page, period = "20") {
  await page.locator("#data").getByLabel("Day").fill("2024-01-15");
  await page.getByLabel("Half-hour").fill(period);
  await page.getByRole("button", { name: "Load from Elexon" }).click();
}

test.beforeEach(({ page }) => page.goto("./#data"));

test("a period is fetched only when the button is pressed", async ({ page, elexon }) => {
  await ask(page, "49");
  await expect(page.locator(".load-status")).toContainText("There is no period 49");
  expect(elexon.asked).toEqual([]);
  await ask(page);
  await expect(page.locator(".headline .figure-value").first()).toHaveText("£86.50");
  await expect(page.locator(".verdict")).toHaveText(
    "Matches Elexon: the published price and 3 rows at every step.",
  );
  expect(elexon.asked).toHaveLength(4);
});

for (const [fault, advice] of [
  [404, "Check the date and the period"],
  [429, "Wait a minute"],
  [500, "an error (500)"],
  ["empty", "may not be published yet"],
  ["blocked", "paste the replies"],
]) {
  test(`a ${fault} reply gets advice, and the user's data stays`, async ({ page, elexon }) => {
    elexon.fault = fault;
    await page.getByLabel("Paste a stack").fill("volume,price\n5,70\n");
    await ask(page);
    await expect(page.locator(".load-status")).toContainText(advice);
    await expect(page.locator(".load-status a")).toHaveCount(fault === "blocked" ? 4 : 0);
    await expect(page.locator(".headline .figure-value").first()).toHaveText("£70.00");
    await expectAccessible(page);
  });
}

test("a request that is never answered times out", async ({ page, elexon }) => {
  elexon.fault = "silent";
  await page.clock.install();
  await ask(page);
  await expect(page.locator(".load-status")).toContainText("Asking Elexon");
  await page.clock.fastForward(21_000);
  await expect(page.locator(".load-status")).toContainText("did not answer within 20 seconds");
});

test("the stand-in keeps to Elexon's definition", () => {
  const definition = JSON.parse(readFileSync(realData("insights-openapi.json"), "utf8"));
  const resolve = (schema) => definition.components.schemas[schema.$ref.split("/").at(-1)];
  for (const { path, query, rows } of ROUTES) {
    const { parameters, responses } = definition.paths[path].get;
    expect(parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(query));
    expect(query).toEqual(
      expect.arrayContaining(
        parameters.filter((each) => each.in === "query" && each.required).map(({ name }) => name),
      ),
    );
    const fields = Object.keys(
      resolve(resolve(responses[200].content["application/json"].schema).properties.data.items).properties,
    );
    expect(fields).toEqual(
      expect.arrayContaining(Object.keys(rows(["offer", "1", "1"], new URLSearchParams())[0])),
    );
  }
});
