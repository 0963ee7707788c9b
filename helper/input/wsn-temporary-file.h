// SPDX-License-Identifier: GPL-2.0-only

#ifndef WSN_TEMPORARY_FILE_H
#define WSN_TEMPORARY_FILE_H

#include <string>

namespace ns3::wsn
{

/// A file that lasts as long as this object, for the readers of ns-3 that take only a path.
class TemporaryFile
{
  public:
    /// \throws InputError if the text cannot be written
    explicit TemporaryFile(const std::string& text);
    TemporaryFile(const TemporaryFile&) = delete;
    TemporaryFile& operator=(const TemporaryFile&) = delete;
    ~TemporaryFile();

    /// \return where the file is
    const std::string& GetPath() const;

  private:
    std::string m_path;
};

} // namespace ns3::wsn

#endif // WSN_TEMPORARY_FILE_H
