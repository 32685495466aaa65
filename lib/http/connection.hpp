#pragma once

#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

#include "base/time.hpp"
#include "http/server.hpp"
#include "http/transport.hpp"

namespace signgate::http {

/// One client's requests and their answers, one at a time. It is shared with its pending handlers,
/// and does nothing more once it is closed.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  /// It closes its connections before it goes.
  class Owner {
   public:
    virtual ~Owner() = default;
    /// The connection has a request, and waits for serve().
    virtual void queue(std::shared_ptr<Connection> connection) = 0;
    /// It holds more memory than before.
    virtual void make_room_for(const Connection& connection) = 0;
  };

  Connection(Transport::Socket socket, Owner& owner);

  void start(const std::optional<Certificate>& certificate);
  void serve(const Handler& handler);
  void close();

  bool is_open() const { return socket_.is_open(); }
  /// It is the gateway's turn, not the client's.
  bool awaits_answer() const { return awaits_answer_; }
  /// When the client last sent or took something.
  TimePoint active_at() const { return active_at_; }
  /// The bytes of a body that is on its way, in or out.
  std::size_t held() const { return held_; }

 private:
  using Parser = boost::beast::http::request_parser<boost::beast::http::string_body>;
  using Next = std::function<void()>;

  enum class Framing { length, chunks, until_close };

  /// For the transport: a failure closes the connection.
  Transport::Done then(std::function<void(std::size_t)> next);
  void allow(Duration limit);
  void await_answer();
  void hold(std::size_t bytes);

  void read_head();
  void read_body(std::size_t limit, std::function<void(std::string)> take);
  void parse_until(bool (Parser::*is_reached)() const, const Next& next);
  void refuse(int status, const Error& error);
  void refuse_body();

  void respond(Response response);
  void write_part(std::string head, Response part);
  void write_from(std::size_t offset, const Next& next);
  void finish();
  void linger();

  Transport::Socket socket_;
  Owner& owner_;
  std::unique_ptr<Transport> transport_;
  boost::asio::steady_timer deadline_;
  boost::beast::flat_buffer input_;
  std::optional<Parser> parser_;
  std::size_t body_limit_ = 0;
  std::string output_;
  std::string sending_;  // a slice of that, which outlasts close()
  Framing framing_ = Framing::length;
  bool is_encrypted_ = false;
  bool keeps_alive_ = false;
  bool awaits_answer_ = false;
  std::size_t held_ = 0;
  TimePoint active_at_;
};

}  // namespace signgate::http
