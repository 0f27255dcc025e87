<?xml version="1.0"?><CaretExtension><LabelTable><Label Key="1" Red="0.5" Green="1" Blue="0"><![CDATA[liver]]></Label></LabelTable></CaretExtension>
