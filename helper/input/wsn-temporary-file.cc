// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-temporary-file.h"

#include "wsn-input.h"

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <unistd.h>

namespace ns3::wsn
{

TemporaryFile::TemporaryFile(const std::string& text)
{
    const char* chosen = std::getenv("TMPDIR");
    const std::string folder = chosen && *chosen != '\0' ? chosen : "/tmp";
    m_path = folder + "/wsn-routing-XXXXXX";
    const int descriptor = mkstemp(m_path.data());
    if (descriptor < 0 || close(descriptor) != 0 || !(std::ofstream(m_path) << text << std::flush))
    {
        const std::string cause = std::strerror(errno);
        if (descriptor >= 0)
        {
            std::remove(m_path.c_str());
        }
        throw InputError("cannot write a temporary file in " + Quote(folder) + ": " + cause +
                         "; set TMPDIR to another folder");
    }
}

TemporaryFile::~TemporaryFile()
{
    std::remove(m_path.c_str());
}

const std::string&
TemporaryFile::GetPath() const
{
    return m_path;
}

} // namespace ns3::wsn
