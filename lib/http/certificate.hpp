#pragma once

#include <memory>

#include "base/bytes.hpp"
#include "base/error.hpp"

struct ssl_ctx_st;

namespace signgate::http {

/// What a server shows its clients, with the key to it. Copies share one OpenSSL context.
class Certificate {
 public:
  /// Both are PEM. The chain starts with the server's own certificate.
  static Result<Certificate> read(ByteView chain, ByteView key);

  bool has_expired() const;
  ssl_ctx_st* context() const { return context_.get(); }

 private:
  std::shared_ptr<ssl_ctx_st> context_;
};

}  // namespace signgate::http
