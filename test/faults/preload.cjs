// Loaded into each handler process before its bundle, which stays as it is deployed.
const { Socket } = require('node:net');

// Every request is signed with this, so the proxy knows which process of which function sent it.
process.env.AWS_ACCESS_KEY_ID = `${process.env.AWS_LAMBDA_FUNCTION_NAME}_${process.pid}`;

// A handler gives up on silence sooner. One that sets no limit still waits for ever.
const { setTimeout: limitSilence } = Socket.prototype;
Socket.prototype.setTimeout = function (milliseconds, ...rest) {
  return limitSilence.call(this, milliseconds / 20, ...rest);
};
