#include "http/connection.hpp"

#include <fmt/chrono.h>

#include <boost/beast/http/write.hpp>
#include <sstream>

#include "base/json.hpp"

namespace signgate::http {
namespace {

namespace web = boost::beast::http;
using Failure = boost::system::error_code;

constexpr std::size_t read_size = 16 * 1024;
constexpr std::size_t largest_input = 2 * read_size;

Duration time_to_transfer(std::size_t bytes) {
  constexpr std::size_t slowest_per_second = 64 * 1024;
  return 10s + bytes / slowest_per_second * 1s;
}

/// One of IPv4 is written as such, even on a socket for both kinds.
std::string address_of(const boost::asio::ip::tcp::endpoint& endpoint) {
  const std::string text = endpoint.address().to_string();
  constexpr std::string_view mapped = "::ffff:";
  return text.starts_with(mapped) ? text.substr(mapped.size()) : text;
}

web::response<web::string_body> head_of(const Response& response) {
  web::response<web::string_body> head;
  head.result(response.status);
  head.set("Date", fmt::format("{:%a, %d %b %Y %H:%M:%S} GMT", fmt::gmtime(std::time(nullptr))));
  head.set("Content-Type", response.type);
  head.set("Cache-Control", "no-store");
  head.set("X-Content-Type-Options", "nosniff");
  head.set("Content-Security-Policy",
           "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
  for (const auto& [name, value] : response.headers) head.insert(name, value);
  return head;
}

}  // namespace

Connection::Connection(Transport::Socket socket, Owner& owner)
    : socket_(std::move(socket)),
      owner_(owner),
      transport_(Transport::in_the_clear(socket_)),
      deadline_(socket_.get_executor()),
      input_(largest_input) {}

void Connection::start(const std::optional<Certificate>& certificate) {
  if (!certificate) return read_head();
  allow(time_to_transfer(0));
  const auto first = input_.prepare(1);
  const auto choose_transport = [this, first, certificate = *certificate](std::size_t) {
    constexpr char tls_handshake = 0x16;
    if (*static_cast<const char*>(first.data()) != tls_handshake) {
      parser_.emplace();
      return refuse(400, {ErrorCode::not_allowed, "this console speaks HTTPS; write https://"});
    }
    transport_ = Transport::encrypted(socket_, certificate);
    is_encrypted_ = true;
    read_head();
  };
  socket_.async_receive(first, Transport::Socket::message_peek, then(choose_transport));
}

void Connection::close() {
  Failure ignored;
  socket_.close(ignored);
  deadline_.cancel();
  held_ = 0;
  // Now, as whoever has taken its room needs it at once.
  std::string().swap(output_);
  if (parser_) std::string().swap(parser_->get().body());
}

Transport::Done Connection::then(std::function<void(std::size_t)> next) {
  return [self = shared_from_this(), next = std::move(next)](Failure error, std::size_t count) {
    if (error || !self->is_open()) return self->close();
    self->active_at_ = Clock::now();
    next(count);
  };
}

void Connection::allow(Duration limit) {
  awaits_answer_ = false;
  active_at_ = Clock::now();
  deadline_.expires_after(limit);
  deadline_.async_wait([self = shared_from_this()](Failure error) {
    if (!error) self->close();
  });
}

void Connection::await_answer() {
  allow(60s);
  awaits_answer_ = true;
  held_ = 0;
}

void Connection::hold(std::size_t bytes) {
  held_ = bytes;
  owner_.make_room_for(*this);
}

void Connection::read_head() {
  allow(time_to_transfer(0));
  parser_.emplace();
  parser_->body_limit(boost::none);  // the handler sets it
  parse_until(&Parser::is_header_done, [this] {
    const bool must_name_host = parser_->get().version() >= 11;
    if (must_name_host && parser_->get().count(web::field::host) != 1)
      return refuse(400, {ErrorCode::bad_payload, "an HTTP/1.1 request needs one Host header"});
    await_answer();
    owner_.queue(shared_from_this());
  });
}

void Connection::parse_until(bool (Parser::*is_reached)() const, const Next& next) {
  Failure error;
  while (!error && input_.size() > 0 && !(*parser_.*is_reached)())
    input_.consume(parser_->put(input_.data(), error));
  if (error == web::error::body_limit) return refuse_body();
  if (error && (error != web::error::need_more || input_.size() + read_size > largest_input))
    return refuse(error == web::error::header_limit ? 431 : 400,
                  {ErrorCode::bad_payload, error.message()});
  if ((*parser_.*is_reached)()) return next();
  transport_->read_some(input_.prepare(read_size),
                        then([this, is_reached, next](std::size_t count) {
                          input_.commit(count);
                          parse_until(is_reached, next);
                        }));
}

void Connection::serve(const Handler& handler) {
  if (!is_open()) return;
  const auto& message = parser_->get();
  Failure ignored;
  Request request{
      .method = message.method() == web::verb::head ? "GET" : std::string(message.method_string()),
      .target = std::string(message.target()),
      .local_address = address_of(socket_.local_endpoint(ignored)),
      .peer_address = address_of(socket_.remote_endpoint(ignored)),
      .is_encrypted = is_encrypted_};
  // A header that comes twice is joined, and so matches nothing that a guard expects.
  for (const auto& field : message) {
    std::string& value = request.headers[lower(std::string(field.name_string()))];
    value += (value.empty() ? "" : ", ") + std::string(field.value());
  }
  handler(
      request,
      [self = shared_from_this()](std::size_t limit, std::function<void(std::string)> take) {
        if (self->is_open()) self->read_body(limit, std::move(take));
      },
      [self = shared_from_this()](Response response) {
        if (self->is_open()) self->respond(std::move(response));
      });
}

void Connection::read_body(std::size_t limit, std::function<void(std::string)> take) {
  if (parser_->is_done()) return take("");
  body_limit_ = limit;
  const std::size_t size = parser_->content_length().value_or(limit);
  if (size > limit) return refuse_body();
  parser_->body_limit(limit);
  allow(time_to_transfer(size));
  hold(size);
  parser_->get().body().reserve(size);
  const auto read = [this, take = std::move(take)](std::size_t) {
    parse_until(&Parser::is_done, [this, take] {
      await_answer();
      take(std::move(parser_->get().body()));
    });
  };
  const auto& message = parser_->get();
  const bool client_waits =
      message.version() >= 11 && lower(std::string(message[web::field::expect])) == "100-continue";
  if (!client_waits) return read(0);
  transport_->write("HTTP/1.1 100 Continue\r\n\r\n", then(read));
}

void Connection::refuse(int status, const Error& error) {
  parser_->get().keep_alive(false);
  respond(error_response(status, error));
}

void Connection::refuse_body() { refuse(413, too_large(body_limit_)); }

void Connection::respond(Response response) {
  auto& request = parser_->get();
  std::string().swap(request.body());
  const bool knows_chunks = request.version() >= 11;
  framing_ = Framing::length;
  if (response.rest) framing_ = knows_chunks ? Framing::chunks : Framing::until_close;
  keeps_alive_ = parser_->is_done() && request.keep_alive() && framing_ != Framing::until_close;

  auto head = head_of(response);
  head.keep_alive(keeps_alive_);
  if (keeps_alive_ && !knows_chunks) head.set(web::field::connection, "keep-alive");
  if (framing_ == Framing::length) head.content_length(response.body.size());
  if (framing_ == Framing::chunks) head.chunked(true);
  if (request.method() == web::verb::head) {
    response = {};
    framing_ = Framing::length;
  }
  std::ostringstream text;
  text << head.base();
  write_part(text.str(), std::move(response));
}

void Connection::write_part(std::string head, Response part) {
  const bool is_chunk = framing_ == Framing::chunks && !part.body.empty();
  output_ = std::move(head);
  constexpr std::size_t room_for_framing = 32;
  output_.reserve(output_.size() + part.body.size() + room_for_framing);
  if (is_chunk) output_ += fmt::format("{:x}\r\n", part.body.size());
  output_ += part.body;
  if (is_chunk) output_ += "\r\n";
  if (framing_ == Framing::chunks && !part.rest) output_ += "0\r\n\r\n";
  allow(time_to_transfer(output_.size()));
  hold(output_.size());
  write_from(0, [this, rest = std::move(part.rest)] {
    std::string().swap(output_);
    held_ = 0;
    if (!rest) return finish();
    await_answer();
    rest([self = shared_from_this()](Response next) {
      if (!self->is_open()) return;
      if (next.status == 200) return self->write_part("", std::move(next));
      // A reset, as to a client without chunks a plain close is the end of the body.
      Failure ignored;
      self->socket_.set_option(Transport::Socket::linger(true, 0), ignored);
      self->close();
    });
  });
}

/// In slices, each of which shows that the client is alive, and is little work to encrypt.
void Connection::write_from(std::size_t offset, const Next& next) {
  constexpr std::size_t slice = 16 * 1024;
  if (offset == output_.size()) return next();
  sending_ = output_.substr(offset, slice);
  transport_->write(sending_, then([this, offset, next](std::size_t count) {
                      write_from(offset + count, next);
                    }));
}

void Connection::finish() {
  if (keeps_alive_) return read_head();
  transport_->end([self = shared_from_this()](Failure, std::size_t) { self->linger(); });
}

/// Closing with a request still unread would reset the connection, and take the answer with it.
void Connection::linger() {
  input_.clear();
  socket_.async_read_some(input_.prepare(read_size), then([this](std::size_t) { linger(); }));
}

}  // namespace signgate::http
