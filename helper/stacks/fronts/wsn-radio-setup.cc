// SPDX-License-Identifier: GPL-2.0-only

#include "wsn-radio-setup.h"

namespace ns3::wsn
{

std::string
RadioSetup::GetName() const
{
    return preset == SENSE ? "sense" : preset == GLOMOSIM ? "glomosim" : "contikimac";
}

RadioSetup
RadioSetup::For(const std::string& protocol) const
{
    const ProtocolEntry* entry = GetProtocolEntries().Find(protocol);
    for (const Preset other : {SENSE, GLOMOSIM, COOJA})
    {
        RadioSetup fitted = *this;
        fitted.preset = other;
        if (entry && entry->radio == fitted.GetName())
        {
            return fitted;
        }
    }
    return *this;
}

InstalledRadios
RadioSetup::Install(const NodeContainer& nodes,
                    const std::string& model,
                    double range,
                    const std::string& pcapPrefix,
                    int64_t firstStream) const
{
    Presets presets;
    InstalledRadios radios = GetRadioEntries()
                                 .Get(model == OWN_RADIO ? GetName() : model)
                                 .install({nodes,
                                           range,
                                           pcapPrefix,
                                           firstStream,
                                           GetName(),
                                           broadcastMac,
                                           unitDisk,
                                           presets});
    presets.Record();
    return radios;
}

} // namespace ns3::wsn
