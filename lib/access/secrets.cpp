#include "access/secrets.hpp"

#include <crypt.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/rand.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include "base/strings.hpp"
#include "text/unicode.hpp"

namespace signgate::access {
namespace {

std::string new_setting() {
  std::array<char, CRYPT_GENSALT_OUTPUT_SIZE> setting{};
  const char* made = crypt_gensalt_rn("$y$", 0, nullptr, 0, setting.data(), setting.size());
  return made != nullptr ? made : "";
}

/// Empty if it fails.
std::string crypted(std::string_view password, const std::string& setting) {
  if (contains(password, '\0')) return "";
  const auto memory = std::make_unique<crypt_data>();
  const char* hash =
      crypt_rn(text::composed(password).c_str(), setting.c_str(), memory.get(), sizeof(crypt_data));
  return hash != nullptr ? hash : "";
}

}  // namespace

Result<std::string> hash_password(std::string_view password) {
  constexpr std::size_t shortest = 8;
  constexpr std::size_t longest = 120;
  const std::size_t length = text::decode(password).size();
  if (length < shortest || length > longest || without_controls(password) != password)
    return bad_argument("a password has {} to {} characters, on one line", shortest, longest);
  std::string hash = crypted(password, new_setting());
  if (hash.empty())
    return fail(ErrorCode::io_error, "cannot hash the password: {}", std::strerror(errno));
  return hash;
}

bool is_password_of(const std::string& hash, std::string_view password) {
  const std::string given = crypted(password, hash.empty() ? new_setting() : hash);
  return !hash.empty() && given.size() == hash.size() &&
         CRYPTO_memcmp(given.data(), hash.data(), hash.size()) == 0;
}

std::string random_secret() {
  std::array<unsigned char, 32> bytes{};
  if (RAND_bytes(bytes.data(), bytes.size()) != 1)
    throw std::runtime_error("the system gives no random numbers");
  return to_hex(Bytes(bytes.begin(), bytes.end()));
}

std::string digest_of(std::initializer_list<ByteView> parts) {
  const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context(EVP_MD_CTX_new(),
                                                                        EVP_MD_CTX_free);
  std::array<unsigned char, 32> digest{};
  bool works = context && EVP_DigestInit_ex(context.get(), EVP_sha256(), nullptr) == 1;
  for (const ByteView part : parts) {
    const std::string length = fmt::format("{}:", part.size());
    works = works && EVP_DigestUpdate(context.get(), length.data(), length.size()) == 1 &&
            EVP_DigestUpdate(context.get(), part.data(), part.size()) == 1;
  }
  if (!works || EVP_DigestFinal_ex(context.get(), digest.data(), nullptr) != 1)
    throw std::runtime_error("OpenSSL has no SHA-256");
  return to_hex(Bytes(digest.begin(), digest.end()));
}

}  // namespace signgate::access
