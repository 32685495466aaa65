#include "base/file.hpp"
#include "check/checks.hpp"
#include "config/loader.hpp"
#include "http/certificate.hpp"

namespace signgate::check {

namespace {

void check_certificate(const config::Http::Tls& tls, config::Diagnostics& diagnostics) {
  const auto certificate = diagnostics.checked(tls.at, http::Certificate::read(tls.chain, tls.key));
  if (certificate && certificate->has_expired())
    diagnostics.warn(tls.at, "the certificate has expired, so browsers will warn of it");
}

void check_upload(const config::AlarmTable& table, const config::Plant& plant,
                  config::Diagnostics& diagnostics) {
  for (const config::AlarmTable& other : plant.alarms) {
    if (other.file == table.file && !other.takes_uploads)
      diagnostics.error(
          other.at,
          "an upload for table {} replaces this table's file too; give both 'upload: true'",
          quote(table.name));
  }
  if (!plant.http)
    diagnostics.warn(table.at, "nobody can upload its file until the plant file has 'http'");
  const std::string file = table.file;
  if (file.starts_with("/etc/signgate/") && !file.starts_with(config::service_tables_dir))
    diagnostics.warn(table.at, "the service cannot replace {}; move it to {}", file,
                     config::service_tables_dir);
}

}  // namespace

void check_console(const config::Plant& plant, config::Diagnostics& diagnostics) {
  if (plant.http && plant.http->tls) check_certificate(*plant.http->tls, diagnostics);
  for (const config::AlarmTable& table : plant.alarms) {
    if (table.takes_uploads && !table.file.empty()) check_upload(table, plant, diagnostics);
  }
}

}  // namespace signgate::check
