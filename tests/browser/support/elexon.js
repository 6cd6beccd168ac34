// A stand-in for the parts of the Insights API that the page uses. Its paths, parameters and fields
// follow Elexon's OpenAPI definition, which elexon.spec.js checks; its figures are made up.

export const ELEXON = "https://data.elexon.co.uk";
const BASE = "/bmrs/api/v1";

function stackRow([id, acceptanceId, originalPrice, volume, niv, par], index) {
  return {
    sequenceNumber: index + 1,
    id,
    acceptanceId,
    bidOfferPairId: Math.sign(volume),
    cadlFlag: false,
    soFlag: false,
    storProviderFlag: false,
    repricedIndicator: false,
    reserveScarcityPrice: null,
    originalPrice,
    volume,
    dmatAdjustedVolume: volume,
    arbitrageAdjustedVolume: volume,
    nivAdjustedVolume: niv,
    parAdjustedVolume: par,
    finalPrice: originalPrice,
    transmissionLossMultiplier: 0.99,
  };
}

// 15 MWh of bids nets off the 10 at £120 and 5 of the 40 at £85. So £85, plus a BPA of £1.50.
const STACKS = {
  offer: [
    ["T_MADE-1", 101, 85, 40, 35, 1],
    ["T_MADE-2", 102, 120, 10, 0, 0],
  ].map(stackRow),
  bid: [["T_MADE-3", 103, 20, -15, 0, 0]].map(stackRow),
};
const PRICES = {
  systemSellPrice: 86.5,
  systemBuyPrice: 86.5,
  netImbalanceVolume: 35,
  priceDerivationCode: "P",
  buyPriceAdjustment: 1.5,
  sellPriceAdjustment: 0,
};

const dated = (settlementDate, period, rows) =>
  rows.map((row) => ({ settlementDate, settlementPeriod: Number(period), ...row }));

/** Each path as the definition writes it, its query's parameters, and the rows that answer it. */
export const ROUTES = [
  {
    path: "/balancing/settlement/stack/all/{bidOffer}/{settlementDate}/{settlementPeriod}",
    query: [],
    rows: ([side, date, period]) => dated(date, period, STACKS[side]),
  },
  {
    path: "/balancing/settlement/system-prices/{settlementDate}/{settlementPeriod}",
    query: [],
    rows: ([date, period]) => dated(date, period, [PRICES]),
  },
  {
    path: "/balancing/settlement/system-prices/{settlementDate}",
    query: [],
    rows: ([date], _, published = () => 48) =>
      Array.from({ length: published(date) }, (_, index) => dated(date, index + 1, [PRICES])).flat(),
  },
  {
    path: "/balancing/pricing/market-index",
    query: ["from", "to", "settlementPeriodFrom", "settlementPeriodTo"],
    rows: (_, query) =>
      dated(query.get("from"), query.get("settlementPeriodFrom"), [
        { dataProvider: "APXMIDP", price: 70, volume: 900 },
      ]),
  },
];

/**
 * Set `fault` to a status, or to "empty", "blocked" or "silent", or to a function that gives a status, "empty" or "cut" for a path.
 * `drops` is how many connections to drop, and `retryAfter` goes with each fault.
 * `published` gives a date's number of periods. `asked` lists the paths requested.
 */
export function standIn() {
  const api = { fault: undefined, published: undefined, asked: [], drops: 0, retryAfter: undefined };
  api.handle = (request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://localhost");
    api.asked.push(pathname);
    const fault = typeof api.fault === "function" ? api.fault(pathname) : api.fault;
    const partsFor = ({ path }) =>
      pathname.match(new RegExp(`^${BASE}${path.replace(/{\w+}/g, "([^/]+)")}$`))?.slice(1);
    const route = ROUTES.find(partsFor);
    const isWellFormed = route && String([...searchParams.keys()]) === String(route.query);
    const status = typeof fault === "number" ? fault : isWellFormed ? 200 : 400;
    const data =
      status === 200 && fault !== "empty" ? route.rows(partsFor(route), searchParams, api.published) : [];
    const wait = api.retryAfter && {
      "retry-after": api.retryAfter,
      "access-control-expose-headers": "retry-after",
    };
    response.writeHead(status, {
      "content-type": "application/json",
      "access-control-allow-origin": "*",
      ...(fault && wait),
    });
    response.end(
      JSON.stringify({ metadata: { datasets: [] }, data }).slice(0, fault === "cut" ? -9 : undefined),
    );
  };
  return api;
}
