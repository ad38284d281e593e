// Prints the length of the shortest route: node route.js FROM TO
import process from "node:process";
import jayson from "jayson/promise/index.js";

/**
 * @typedef {{ answers: (string | null)[], errors?: { message: string }[] }} Batch
 * @typedef {{ result: Batch } | { error: { message: string } }} Reply
 */

/**
 * @param {string} path the daemon's socket
 * @param {string[]} pair two nodes
 * @returns {Promise<string | null>} an exact decimal, or null where there is no route
 */
async function route(path, pair) {
  // jayson hands its options to net.connect, which ignores the port that the types insist on.
  const options = { path, port: 0 };
  const client = jayson.Client.tcp(options);
  // A JavaScript number rounds past 2^53, so nodes go out as strings and answers come back so.
  /** @type {Reply | undefined} */
  const reply = await client.request("route", { queries: [pair], numbers: "string" });
  if (!reply) throw new Error("the daemon hung up");
  if ("error" in reply) throw new Error(reply.error.message);
  if (reply.result.errors) throw new Error(reply.result.errors[0].message);
  return reply.result.answers[0];
}

try {
  const path = process.env.ROADQ_SOCKET;
  const pair = process.argv.slice(2);
  if (!path || pair.length !== 2) throw new Error("usage: ROADQ_SOCKET=PATH node route.js FROM TO");
  process.stdout.write(`${(await route(path, pair)) ?? "unreachable"}\n`);
} catch (failure) {
  process.stderr.write(`${failure}\n`);
  process.exitCode = 1;
}
