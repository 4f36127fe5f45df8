<!DOCTYPE qgis>
{%- set outlined = symbol != "Tint" %}
{%- set symbol = symbol if outlined else "Fill" %}
<qgis version="3.22" styleCategories="Symbology|Labeling" labelsEnabled="{{ 1 if labelled else 0 }}">
  {%- if column %}
  <renderer-v2 type="graduatedSymbol" attr="{{ column }}" graduatedMethod="GraduatedColor">
    <ranges>
      {%- for class in classes %}
      <range lower="{{ class.from }}" upper="{{ class.up_to }}" symbol="{{ loop.index0 }}" label="{{ class.label }}" render="true"/>
      {%- endfor %}
    </ranges>
  {%- else %}
  <renderer-v2 type="singleSymbol">
  {%- endif %}
    <symbols>
      {%- for class in classes %}
      <symbol name="{{ loop.index0 }}" type="{{ symbol | lower }}" alpha="{{ 1 if outlined else 0.85 }}">
        <layer class="Simple{{ symbol }}" enabled="1">
          <Option type="Map">
            <Option type="QString" name="{{ 'line_color' if symbol == 'Line' else 'color' }}" value="{{ class.colour }}"/>
            {%- if symbol == "Line" %}
            <Option type="QString" name="line_width" value="0.8"/>
            {%- else %}
            <Option type="QString" name="outline_style" value="{{ 'solid' if outlined else 'no' }}"/>
            <Option type="QString" name="outline_color" value="#475467"/>
            <Option type="QString" name="size" value="2.6"/>
            {%- endif %}
          </Option>
        </layer>
      </symbol>
      {%- endfor %}
    </symbols>
  </renderer-v2>
  {%- if labelled %}
  <labeling type="simple">
    <settings>
      <text-style fieldName="name" fontSize="9" textColor="17,24,39,255">
        <text-buffer bufferDraw="1" bufferSize="0.8" bufferColor="255,255,255,255"/>
      </text-style>
      <placement placement="{{ 4 if symbol == 'Line' else 0 }}" dist="1.5"/>
      <rendering drawLabels="1" mergeLines="1"/>
    </settings>
  </labeling>
  {%- endif %}
</qgis>
