#pragma once

#include "config/plant.hpp"
#include "http/server.hpp"

namespace signgate::console {

enum class Access {
  anyone,   // the page itself, and /healthz
  read,     // needs the token from beyond this machine, unless the console is public
  command,  // always needs the token
};

/// The refusal, if the request is not to be served.
std::optional<http::Response> refusal_of(const http::Request& request, Access access,
                                         const config::Http& settings);

http::Response json_response(const Json& json, int status = 200);
http::Response error_response(int status, const Error& error);

}  // namespace signgate::console
