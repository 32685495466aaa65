#pragma once

#include <functional>
#include <map>

#include "base/error.hpp"
#include "base/json_fwd.hpp"
#include "base/strings.hpp"

namespace signgate::http {

/// A request without its body.
struct Request {
  std::string method;
  std::string target;
  std::map<std::string, std::string> headers;  // names in lower case
  std::string local_address;                   // the one that the client connected to
  std::string peer_address;
  bool is_encrypted = false;

  std::string header(const std::string& name) const { return value_at(headers, name); }
  std::string cookie(std::string_view name) const;
};

struct Response;
/// To be called once, at once or later.
using Respond = std::function<void(Response)>;

struct Response {
  int status = 200;
  std::string type;
  std::string body;
  std::vector<std::pair<std::string, std::string>> headers;
  /// For a body that comes in parts: asks for the next, once the client has taken this one. A part
  /// with another status breaks the connection off, so that the client knows of the loss.
  std::function<void(Respond)> rest;
};

Response json_response(const Json& json, int status = 200);
Response error_response(int status, const Error& error);
/// A file for a spreadsheet, which a browser saves under that name.
Response csv_response(const std::string& file_name, std::string_view lines);

/// A request's path and query, decoded.
struct Target {
  explicit Target(std::string_view target);

  std::string text(const std::string& name) const { return value_at(query, name); }
  /// 0 if it is missing or no number.
  std::uint64_t number(const std::string& name) const;

  Words path;
  std::map<std::string, std::string> query;
};

}  // namespace signgate::http
