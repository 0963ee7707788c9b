// SPDX-License-Identifier: GPL-2.0-only

// What XML is read, also where it is not well-formed, and what is said of the rest.

#include "ns3/wsn-file-fault.h"
#include "ns3/wsn-xml.h"

#include <gtest/gtest.h>

using namespace ns3::wsn;

namespace
{

using Cases = std::vector<std::pair<std::string, std::string>>;

/// \return the element as name@line[attribute v]text(children)
std::string
Describe(const XmlElement& element)
{
    const auto value = element.FindAttribute("v");
    std::string text = element.GetName() + "@" + std::to_string(element.GetLine()) +
                       (value ? "[" + *value + "]" : " ") + element.GetText();
    for (const XmlElement& child : element.GetChildren())
    {
        text += "(" + Describe(child) + ")";
    }
    return text;
}

void
ExpectReadings(const Cases& cases)
{
    for (const auto& [text, expected] : cases)
    {
        std::string reading;
        try
        {
            reading = Describe(XmlElement::Parse(text));
        }
        catch (const FileFault& fault)
        {
            reading = std::to_string(fault.line) + ": " + fault.cause;
        }
        EXPECT_EQ(reading, expected) << text.substr(0, 200);
    }
}

} // namespace

TEST(Xml, ElementsKnowTheirLinesAndTheirOwnText)
{
    ExpectReadings({
        {"<y:a\nv='1'>\n x <b>y</b> z\n<!--\n--><c/></y:a>", "a@1[1]x  z(b@3 y)(c@5 )"},
        {"<a v='&lt;&#x41;'>&#227;&amp;<![CDATA[&amp;<b>]]></a>", "a@1[<A]\u00e3&&amp;<b>"},
    });
}

TEST(Xml, SlipsOfPeopleAndScriptsAreRead)
{
    ExpectReadings({
        {"<a v='AT&T'>R&D &amp; &nbsp;<![CDATA[&lt;]]></a>", "a@1[AT&T]R&D & &nbsp;&lt;"},
        {"<a v='<10 Gbps'>x[y[0]]>1</a>", "a@1[<10 Gbps]x[y[0]]>1"},
        {"\n<!-- mine -->\n<?xml version='1.0'?>\n<a/>\n<!-- end -->", "a@4 "},
        {"<?xml encoding='UTF-8'?><a/>", "a@1 "},
        {"<a>x<!-- --range=5\n--->y<b/></a>", "a@1 xy(b@2 )"},
        {"<a u='0'v='1'\nv='2'><b/></a>", "a@1[1](b@2 )"},
        {"<a v='x\ty\nz'><b/></a>", "a@1[x\ty\nz](b@2 )"},
        {"<a v='&#27;'>\x1b[0m<![CDATA[\f]]></a>", "a@1[\x1b]\x1b[0m\f"},
        // The characters that stand for such bytes in the repair are not taken for them.
        {"<a v='&#xe026;'>\ue026&</a>", "a@1[\ue026]\ue026&"},
    });
}

TEST(Xml, ADeclaredEncodingCountsOnlyIfItIsLatin1AndFits)
{
    const auto declared = [](const std::string& encoding, const std::string& text) {
        return "<?xml version='1.0' encoding='" + encoding + "'?><a>" + text + "</a>";
    };
    ExpectReadings({
        {declared("ISO-8859-1", "\xe3"), "a@1 \u00e3"},
        {declared("ISO-8859-1", "\u00e3"), "a@1 \u00e3"},
        {declared("UTF-16", "\u00e3"), "a@1 \u00e3"},
        {declared("windows-1252", "\u00e3"), "a@1 \u00e3"},
        // Such bytes do no harm in a title, and the readers refuse them in an id.
        {declared("UTF-8", "S\xe3o"), "a@1 S\xe3o"},
    });
}

TEST(Xml, NoEntityIsDefinedOrLoaded)
{
    const std::string refusal = "2: a DOCTYPE with definitions of its own is not supported";
    ExpectReadings({
        {"<!DOCTYPE a SYSTEM 'a.dtd'>\n<a v='&e;'>&e;</a>", "a@2[&e;]&e;"},
        {"\n<!DOCTYPE a [<!ENTITY e SYSTEM 'e.txt'>]><a>&e;</a>", refusal},
        {"\n<!DOCTYPE a [<!ENTITY e 'ee'><!ENTITY f '&e;&e;'>]><a>&f;</a>", refusal},
    });
}

TEST(Xml, FaultsNameTheLineAndTheCause)
{
    const std::string broken = "the XML is broken: ";
    ExpectReadings({
        {"<a>&\n<b>\n</a>", "3: " + broken + "this closing tag does not match the 'b' of line 2"},
        {"<a>\n<b>\n", "3: " + broken + "it ends inside the 'b' of line 2; is the file cut short?"},
        {"<a>\n<!--\n",
         "3: " + broken +
             "it ends inside a tag, a comment or a CDATA section; is the file cut short?"},
        {"<a>\n  <b u='&' v=1/>\n</a>",
         "2: " + broken + "a character is out of place in '<b u='&' v=1/>'"},
        {"<a/>\n<a/>", "2: " + broken + "there is a second root element"},
        {"<a/>\nend\n", "2: " + broken + "there is text after the root element"},
        {"<?xml version='1.0'?>", "0: the XML has no root element"},
    });
}

TEST(Xml, AHundredLevelsAreRead)
{
    std::string open;
    std::string close;
    for (size_t level = 0; level < 100; ++level)
    {
        open += "<a>";
        close += "</a>";
    }
    EXPECT_NO_THROW(XmlElement::Parse(open + close));
    ExpectReadings({{open + "\n<a/>" + close, "2: the limit of 100 levels of nesting is passed"}});
}
