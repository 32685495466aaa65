#pragma once

#include "config/http.hpp"
#include "http/message.hpp"

namespace signgate::console {

/// Against DNS rebinding: another site can point its name at this address, but the Host header
/// still carries that name.
Result<> check_host(const http::Request& request, const config::Http& settings);
/// Fails if another site's page has made the request.
Result<> check_origin(const http::Request& request, const config::Http& settings);
/// Whether this request may read without naming anybody.
bool is_reading_open(const http::Request& request, const config::Http& settings);

}  // namespace signgate::console
