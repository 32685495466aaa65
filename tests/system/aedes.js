// The aedes broker, which hangs up on a publish that it denies.
// Usage: aedes.js PORT [PATTERN OF THE TOPICS THAT SIGNGATE MAY NOT PUBLISH TO]
import { createServer } from "node:net";
import Aedes from "aedes";

const [port, denied] = process.argv.slice(2);
const broker = new Aedes();
broker.authorizePublish = (client, { topic }, done) => {
  const isDenied = denied && client?.id.startsWith("signgate") && new RegExp(denied).test(topic);
  done(isDenied ? new Error("denied") : null);
};
broker.on("client", (client) => console.log(`connected ${client.id}`));
createServer({ noDelay: true }, broker.handle).listen(port, "127.0.0.1", () =>
  console.log("running"),
);
